import './types.ts';
import './var-dump.ts';
import './print-r.ts';
import './var-export.ts';
