import './bases.ts';
import './functions.ts';
import './number-format.ts';
import './rounding.ts';
