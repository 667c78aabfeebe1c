import './functions.ts';
import './highlight.ts';
