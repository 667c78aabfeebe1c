import './functions.ts';
import './date-time.ts';
import './time-zone.ts';
import './interval.ts';
import './period.ts';
import './describing.ts';
import './strftime.ts';
