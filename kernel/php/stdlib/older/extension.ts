import './arrays.ts';
import './callbacks.ts';
import './math.ts';
import './removed.ts';
import './strings.ts';
