import './functions.ts';
import './context.ts';
import './files.ts';
import './passwords.ts';
