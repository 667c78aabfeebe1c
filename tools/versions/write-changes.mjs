// `npm run docs:versions`: rewrites the last section of docs/versions.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { loadTypeScript } from '../support/load-typescript.mjs';

const { HEADING, changesSection } = loadTypeScript(new URL('changes.ts', import.meta.url));
const page = new URL('../../docs/versions.md', import.meta.url);
writeFileSync(page, readFileSync(page, 'utf8').split(HEADING)[0] + changesSection());
