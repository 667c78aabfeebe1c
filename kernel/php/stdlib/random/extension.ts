import './numbers.ts';
import './shuffling.ts';
import './engines.ts';
import './randomizer.ts';
