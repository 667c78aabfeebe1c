import './interfaces.ts';
import './exceptions.ts';
import './attributes.ts';
import './constants.ts';
