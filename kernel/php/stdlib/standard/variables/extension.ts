import './types.ts';
import './var-dump.ts';
import './print-r.ts';
import './var-export.ts';
import './serialize.ts';
import './unserialize.ts';
import './memory.ts';
