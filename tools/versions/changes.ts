// The last section of docs/versions.md, from the tables that the engine and `%%compare` use.
import { TRAITS } from '../../kernel/php/runtime/versions/traits.ts';
import { FEATURES, RELEASES } from '../../kernel/php/syntax/features.ts';

export const HEADING = '## What each version changed\n';

export function changesSection(): string {
  const tables = RELEASES.slice(1).map((release) => {
    const rows = Object.entries({ ...TRAITS, ...FEATURES })
      .filter(([, [since]]) => since === release)
      .map(([name, [, summary]]) => `| ${summary.replaceAll('|', '\\|')} | \`${name}\` |\n`);
    return `\n### ${release}\n\n| Change | Name |\n|---|---|\n${rows.join('')}`;
  });
  const lead =
    'The name is that in the JSON of `%%compare`, and in the source. `npm run docs:versions` writes this list.';
  return `${HEADING}\n${lead}\n${tables.join('')}`;
}
