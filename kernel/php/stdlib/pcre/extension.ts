import './match.ts';
import './replace.ts';
import './split.ts';
