// The rules for writing instructions that the type checker cannot hold.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HELPERS } from '../../../kernel/php/compiler/code/helpers.ts';
import { OTHER_REGISTERS, SCRATCH_REGISTERS } from '../../../kernel/php/compiler/code/registers.ts';
import { root } from '../../support/paths.ts';

const folder = join(root, 'kernel', 'php', 'compiler');
const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ file, text: readFileSync(join(folder, file), 'utf8') }));

/** The fixed text of each template, with `#` for each part. */
function templatesIn(text) {
  const found = [];
  const readTemplate = (start, isCode) => {
    let [fixed, at] = ['', start];
    for (; text[at] !== '`'; at++) {
      if (text.startsWith('${', at)) [fixed, at] = [`${fixed}#`, readPart(at + 2)];
      else fixed += text[at];
    }
    if (isCode) found.push(fixed);
    return at;
  };
  const readPart = (start) => {
    let at = start;
    for (let depth = 0; text[at] !== '}' || depth > 0; at++) {
      if (text[at] === '`') at = readTemplate(at + 1, false);
      else depth += { '{': 1, '}': -1 }[text[at]] ?? 0;
    }
    return at;
  };
  for (const { index, 0: tag } of text.matchAll(/(?<![`\w])(?:js|lvalue)`/g)) readTemplate(index + tag.length, true);
  return found;
}

const templates = sources.flatMap(({ file, text }) => templatesIn(text).map((fixed) => ({ file, fixed })));
const registers = [...SCRATCH_REGISTERS, ...OTHER_REGISTERS];
const KEYWORDS =
  `if else for while do switch case default break return throw new typeof instanceof let var const function
  true false null undefined void`.split(/\s+/);
/** The parameters of a function's entrance. */
const PARAMETERS = ['self', 'holder', 'count'];

describe('the table of helpers', () => {
  it('has nothing that no instruction uses', () => {
    const used = new Set(sources.flatMap(({ text }) => [...text.matchAll(/\brt\.(\w+)/g)].map(([, name]) => name)));
    expect(Object.keys(HELPERS).filter((name) => !used.has(name))).toEqual([]);
  });

  it('hides no register', () => {
    expect([...registers, ...PARAMETERS].filter((name) => name in HELPERS)).toEqual([]);
  });
});

describe('a template', () => {
  it('names only registers, so that a rename in the runtime cannot miss it', () => {
    const known = new Set([...registers, ...KEYWORDS, ...PARAMETERS]);
    const strangers = templates.flatMap(({ file, fixed }) =>
      (fixed.replace(/'[^']*'/g, '').match(/(?<![.\w])[A-Za-z_]\w*/g) ?? [])
        .filter((name) => !known.has(name))
        .map((name) => `${name} in ${file}`),
    );
    expect(templates.length).toBeGreaterThan(300);
    expect(strangers).toEqual([]);
  });

  it('leaves storing in a part to `store` and `assign`, which note the write', () => {
    const stores = templates.filter(
      ({ file, fixed }) => !file.endsWith('syntax.ts') && /#\s*(?:[-+*?]*=(?!=)|\+\+|--)/.test(fixed),
    );
    expect(stores).toEqual([]);
  });
});
