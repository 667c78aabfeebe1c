import './settings.ts';
import './ini-functions.ts';
import './ini-parsing.ts';
import './environment.ts';
import './waiting.ts';
