import './functions.ts';
import './accounts.ts';
