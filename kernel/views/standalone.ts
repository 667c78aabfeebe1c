// dist/views.js: the views as a plain script, for a page that has no bundler.
import { showReport } from './report.ts';

Object.assign(globalThis, { dtorViews: { showReport } });
