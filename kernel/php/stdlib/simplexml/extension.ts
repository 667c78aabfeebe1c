import './element.ts';
import './functions.ts';
