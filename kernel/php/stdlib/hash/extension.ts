import './functions.ts';
import './context.ts';
