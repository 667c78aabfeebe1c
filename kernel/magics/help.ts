import type { FactsOf } from '../inspect/facts.ts';
import { type Block, code, name, paragraph, quiet, title } from '../render/report.ts';
import { type Magic, optionUsage, UsageError, usageOf } from './magic.ts';

export function describeMagic(magic: Magic): Block[] {
  const options = Object.entries(magic.options ?? {}).map(([flag, option]) => [
    code(optionUsage(flag, option)),
    option.help,
  ]);
  return [
    title(name(usageOf(magic))),
    paragraph(`${magic.summary}. ${magic.description}`),
    ...(options.length > 0 ? [{ kind: 'table' as const, rows: options }] : []),
    paragraph(quiet('Example:')),
    { kind: 'preformatted', text: magic.example.replace(/^/gm, '  ') },
  ];
}

function overview(magics: Magic[]): Block[] {
  return [
    {
      kind: 'table',
      rows: magics.map((magic) => [name(`${magic.name} ${magic.operands ?? ''}`.trim()), magic.summary]),
    },
    paragraph(
      'A TARGET is a variable, a path (',
      code("$a->b['k']"),
      ', ',
      code('Foo::$bar'),
      ') or a handle (',
      code('#3'),
      ').',
    ),
    paragraph(code('%help graph'), ' or ', code('%graph?'), ' gives the options of one magic, with an example.'),
  ];
}

function listed(magics: Magic[]): FactsOf<'%help'> {
  return { magics: magics.map((magic) => ({ name: magic.name, usage: usageOf(magic), summary: magic.summary })) };
}

export function lsmagicFor(all: () => Magic[]): Magic {
  return {
    name: '%lsmagic',
    summary: 'The names of all magics',
    description: '%help lists them with what they do.',
    example: '%lsmagic',
    run(_call, workspace) {
      const names = all()
        .map((magic) => magic.name)
        .sort();
      const group = (kind: string, sigil: RegExp): Block[] => [
        title(`Available ${kind} magics:`),
        paragraph(names.filter((each) => sigil.test(each)).join('  ')),
      ];
      workspace.show([...group('line', /^%\w/), ...group('cell', /^%%/)], { magic: '%lsmagic', ...listed(all()) });
    },
  };
}

export function helpFor(registry: { all(): Magic[]; explainUnknown(name: string): string }): Magic {
  return {
    name: '%help',
    operands: '[MAGIC]',
    summary: 'Usage, with an example',
    description: 'Without a name, it lists every magic.',
    example: '%help shutdown',
    run({ operands }, workspace) {
      const wanted = operands.at(0)?.replace(/^%+/, '');
      const magics = registry.all().filter((magic) => wanted === undefined || magic.name.replace(/^%+/, '') === wanted);
      if (magics.length === 0) throw new UsageError(registry.explainUnknown(operands[0].replace(/^%?/, '%')));
      workspace.show(wanted === undefined ? overview(magics) : magics.flatMap(describeMagic), {
        magic: '%help',
        ...listed(magics),
      });
    },
  };
}
