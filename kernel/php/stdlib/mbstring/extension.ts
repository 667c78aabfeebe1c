import './settings.ts';
import './ini.ts';
import './slicing.ts';
import './searching.ts';
import './casing.ts';
import './conversion.ts';
import './numeric-entities.ts';
import './iconv.ts';
