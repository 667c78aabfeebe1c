// Turns a seed into a program, by expanding the templates of productions.mjs.
import { readFileSync } from 'node:fs';
import { suits, translated } from './older.mjs';
import { endings, features } from './productions.mjs';

const prelude = readFileSync(new URL('prelude.php', import.meta.url), 'latin1')
  .trim()
  .split(/\r?\n\r?\n/)
  .slice(1);
const declarations = prelude.map((text) => ({
  text,
  name: /\b(?:function &?|(?:class|interface|trait|enum) )(\w+)/.exec(text)?.[1],
}));
const SETUP = [
  '$a = <fresh>;',
  '$b = <fresh>;',
  '$c = <fresh>;',
  '$d = $a;',
  '$x = [$b]; $y = [];',
  "$f = $h = 'same';",
  '$g = $k = $p = $q = $w = $m = $s = null;',
];
const HOLE = /<([a-z]+)(?::([a-z]+))?>/;
const TEMPLATE = /^(?:([a-z]+)\? )?(?:(\d+)\*)?([^]*)$/;
/** What stands in for a fragment that is nested too deep, and what the shrinker tries in its place. */
export const SIMPLEST = {
  statement: '',
  block: '',
  object: '$a',
  value: 'null',
  fresh: "new Node('n')",
  array: '[]',
  closure: 'fn() => null',
  callable: "'same'",
  generator: '$g',
  iterable: '[]',
  place: '$a',
};
const COSTS = { statement: 1, object: 1, array: 1, fresh: 0.5, closure: 1, generator: 1 };
const DEPTH = 5;

/** A number below `bound` at each call (mulberry32). */
export function randomSource(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
}

/** Each program uses only some features: their rare meetings then come up more often than in an even mix of all. */
function chooseFeatures(random, version) {
  const chosen = new Set(['objects']);
  const share = 2 + random(4);
  for (const [name, { only = version }] of Object.entries(features)) {
    if (only === version && random(8) < share) chosen.add(name);
  }
  for (const name of chosen) features[name].needs?.forEach((needed) => chosen.add(needed));
  return [...chosen].map((name) => features[name]);
}

/** An inline function is called on the spot, so it may suspend a fiber if its caller may. */
function enter(context, kind) {
  if (kind === undefined) return context;
  return {
    function: true,
    generator: kind === 'generator',
    fiber: kind === 'fiber' || (kind === 'inline' && context.fiber),
  };
}

function weighted(templates, context) {
  return templates.flatMap((template) => {
    const [, only, weight = 1, text] = TEMPLATE.exec(template);
    return only === undefined || context[only] ? Array(Number(weight)).fill(text) : [];
  });
}

class Expander {
  labels = 0;
  choices = new Map();

  constructor(seed, version) {
    this.version = version;
    this.random = randomSource(seed);
    this.features = chooseFeatures(this.random, version);
  }

  pick(sort, context) {
    const key = [sort, context.function, context.generator, context.fiber].join();
    if (!this.choices.has(key)) {
      const all = weighted(
        this.features.flatMap((feature) => feature[sort] ?? []),
        context,
      );
      this.choices.set(
        key,
        all.filter((template) => suits(template, this.version)),
      );
    }
    const templates = this.choices.get(key);
    return templates[this.random(templates.length)];
  }

  /** A fragment is `{ sort, parts }`, each part a string or a fragment. */
  expand(sort, template, context, depth) {
    const pieces = translated(template, this.version).split(HOLE);
    const parts = [pieces[0]];
    for (let at = 1; at < pieces.length; at += 3) {
      parts.push(this.fragment(pieces[at], enter(context, pieces[at + 1]), depth), pieces[at + 2]);
    }
    return { sort, parts };
  }

  fragment(sort, context, depth) {
    if (sort === 'name') return `'n${++this.labels}'`;
    if (sort === 'block') {
      return this.expand(
        sort,
        Array(1 + this.random(2))
          .fill('<statement>')
          .join(' '),
        context,
        depth,
      );
    }
    if (sort in COSTS && depth + this.random(3) > DEPTH) return this.leaf(sort, context);
    return this.expand(sort, this.pick(sort, context), context, depth + (COSTS[sort] ?? 0));
  }

  leaf(sort, context) {
    const isNew = sort === 'fresh' || (sort === 'object' && this.random(2) === 0);
    return this.expand(
      sort,
      isNew ? 'new Node(<name>)' : sort === 'object' ? '<variable>' : SIMPLEST[sort],
      context,
      DEPTH,
    );
  }

  guarded(template, depth) {
    const inner = this.expand('statement', template, { top: true }, depth);
    return { sort: 'statement', parts: ['try { ', inner, ' } catch (Throwable $e) { caught($e); }'] };
  }
}

/** A program as a list of fragments, one for each top-level statement. Without `abruptEndings`, none calls `exit`. */
export function generateFragments(seed, { abruptEndings = true, version = '8.5' } = {}) {
  const expander = new Expander(seed, version);
  const { random } = expander;
  const statements = SETUP.map((template) => expander.guarded(template, DEPTH - 1));
  for (let count = 6 + random(20); count > 0; count--) {
    statements.push(expander.guarded('<statement>', 0), { sort: 'statement', parts: [`echo "-- ${count}\\n";`] });
  }
  // Catching an exception releases the last one, and that may throw in turn.
  if (!abruptEndings) {
    return statements.map((inner) =>
      inner.parts[0] === 'try { ' ? { ...inner, parts: ['try { ', inner, ' } catch (Throwable $lost) {}'] } : inner,
    );
  }
  if (random(4) === 0) {
    statements.push(expander.expand('statement', endings[random(endings.length)], { top: true }, DEPTH - 2));
  }
  return statements;
}

export function render(fragment) {
  return typeof fragment === 'string' ? fragment : fragment.parts.map(render).join('');
}

/** The statements, after the parts of the prelude that they need. */
export function withPrelude(statements, version = '8.5') {
  const needed = new Set(declarations.filter(({ name }) => name === undefined));
  const texts = new Set([...statements, ...[...needed].map(({ text }) => text)]);
  for (const text of texts) {
    const words = new Set(text.match(/\w+/g));
    for (const declaration of declarations.filter(({ name }) => words.has(name))) {
      needed.add(declaration);
      texts.add(declaration.text);
    }
  }
  return [
    ...declarations.filter((declaration) => needed.has(declaration)).map(({ text }) => translated(text, version)),
    ...statements,
  ];
}

/** The top-level statements of the program of a seed, declarations first. */
export function generateProgram(seed, options) {
  return withPrelude(generateFragments(seed, options).map(render), options?.version);
}

export function scriptOf(statements) {
  return `<?php\n${statements.join('\n')}\n`;
}
