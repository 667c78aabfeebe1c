// `npm run docs:supported`: writes docs/supported.md.
import { writeFileSync } from 'node:fs';
import { loadTypeScript } from '../support/load-typescript.mjs';

const { supportedPage } = loadTypeScript(new URL('supported.ts', import.meta.url));
writeFileSync(new URL('../../docs/supported.md', import.meta.url), supportedPage());
