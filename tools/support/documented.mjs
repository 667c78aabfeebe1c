// The examples of docs/magics.md: each block of PHP, with the text or the picture that follows it.
import { readFileSync } from 'node:fs';

const EXAMPLE = /```php\n((?:(?!```)[^])*)\n```\n(?:\n```text\n((?:(?!```)[^])*)```|\n!\[.*\]\(images\/(.*)\))?/g;

export function documentedExamples() {
  const page = readFileSync(new URL('../../docs/magics.md', import.meta.url), 'utf8');
  const [prelude, ...examples] = [...page.matchAll(EXAMPLE)].map(([, code, text, picture]) => ({
    code,
    text,
    picture,
  }));
  return { prelude: prelude.code, examples };
}
