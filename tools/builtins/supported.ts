// The text of docs/supported.md, from the built-ins' declarations and the names that real PHP has.
import '../../kernel/magics/functions/library.ts';
import { builtins } from '../../kernel/php/runtime/natives/builtin-registry.ts';
import PHP_NAMES from '../../kernel/php/runtime/natives/php-names.json' with { type: 'json' };

const KINDS = [
  ['function', 'Functions'],
  ['class', 'Classes'],
  ['constant', 'Constants'],
] as const;
type Kind = (typeof KINDS)[number][0];

const INTRODUCTION = `# What dtor has of PHP's library

This page is generated from the built-ins' declarations by \`npm run docs:supported\`. They are counted against the
extensions of conda-forge's PHP 8.5, whose names \`npm run names:record\` stores.

A name that PHP has and dtor lacks stays undefined, so \`function_exists()\`, \`class_exists()\` and \`defined()\`
answer false and a polyfill can declare it. Using it throws an \`Error\` that says dtor lacks it. So does a part that
is missing from a built-in, such as a hashing algorithm or a character encoding. dtor starts no processes and opens no
network connections.`;

function isDeclared(kind: Kind, name: string): boolean {
  if (kind === 'constant') return builtins.constants.has(name);
  return (kind === 'class' ? builtins.classes : builtins.functions).has(name.toLowerCase());
}

function paragraph(label: string, names: string[]): string[] {
  const text = `**${label}:** ${names
    .toSorted()
    .map((name) => `\`${name}\``)
    .join(' ')}`;
  return names.length === 0 ? [] : [text.replace(/(.{1,130})(?: |$)/g, '$1\n').trimEnd()];
}

export function supportedPage(): string {
  const extensions = Object.entries(PHP_NAMES).map(([name, lines]) => ({
    name,
    kinds: KINDS.map(([kind, label]) => {
      const all = lines[kind].join(' ').split(' ').filter(Boolean);
      return {
        kind,
        label,
        all,
        present: all.filter((each) => isDeclared(kind, each)),
        absent: all.filter((each) => !isDeclared(kind, each)),
      };
    }),
  }));
  const covered = extensions.filter(({ kinds }) => kinds.some(({ present }) => present.length > 0));
  const coverage = ({ all, present }: { all: string[]; present: string[] }): string =>
    all.length > 0 ? `${present.length} of ${all.length}` : '';
  const rows = covered.map(
    ({ name, kinds }) => `| [${name}](#${name.toLowerCase()}) | ${kinds.map(coverage).join(' | ')} |`,
  );
  const sections = covered.flatMap(({ name, kinds }) => [
    `## ${name}`,
    ...kinds
      .filter(({ kind }) => kind !== 'constant')
      .flatMap(({ label, present, absent }) => [
        ...paragraph(label, present),
        ...paragraph(`${label} that dtor lacks`, absent),
      ]),
  ]);
  const own = [...builtins.functions.values()].map(({ name }) => name).filter((name) => name.startsWith('Dtor\\'));
  return `${[
    INTRODUCTION,
    ['| Extension | Functions | Classes | Constants |', '|---|---|---|---|', ...rows].join('\n'),
    ...paragraph(
      'Extensions that dtor lacks altogether',
      extensions.filter((each) => !covered.includes(each)).map(({ name }) => name),
    ),
    ...paragraph("dtor's own functions", own),
    ...sections,
  ].join('\n\n')}\n`;
}
