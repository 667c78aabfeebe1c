import './arrays.ts';
import './math.ts';
import './removed.ts';
import './strings.ts';
