import './numbers.ts';
import './shuffling.ts';
