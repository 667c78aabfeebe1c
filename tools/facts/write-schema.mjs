// `npm run docs:facts`: writes docs/facts.schema.json.
import { writeFileSync } from 'node:fs';
import { loadTypeScript } from '../support/load-typescript.mjs';

const { factsSchema } = loadTypeScript(new URL('schema.ts', import.meta.url));
writeFileSync(new URL('../../docs/facts.schema.json', import.meta.url), factsSchema());
