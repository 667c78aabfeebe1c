// The examples of the magics' pages: each block of PHP, with the text or the picture that follows it.
import { readFileSync } from 'node:fs';

const PAGES = ['magics.md', 'leaks.md'];
const EXAMPLE = /```php\n((?:(?!```)[^])*)\n```\n(?:\n```text\n((?:(?!```)[^])*)```|\n!\[.*\]\(images\/(.*)\))?/g;

export function documentedExamples() {
  const page = PAGES.map((name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8')).join('\n');
  const [prelude, ...examples] = [...page.matchAll(EXAMPLE)].map(([, code, text, picture]) => ({
    code,
    text,
    picture,
  }));
  return { prelude: prelude.code, examples };
}
