import type { FactsOf } from '../../inspect/facts.ts';
import { formatCount, plural } from '../../inspect/labels.ts';
import { Growth } from '../../inspect/leaks/growth.ts';
import { Mark, marked } from '../../inspect/leaks/mark.ts';
import { resolveClass } from '../../inspect/targets/classes.ts';
import { request } from '../../php/runtime/request.ts';
import { causesTable, entriesOf, formatBytes, nameOf } from '../../render/leaks/causes.ts';
import { code, paragraph, path, quiet, type Span, title } from '../../render/report.ts';
import { type Magic, UsageError } from '../magic.ts';

type Answer = FactsOf<'%growth'>;

const EXAMPLE = '$cache = [];\n%mark\nfor ($i = 0; $i < 100; $i++) $cache[] = new stdClass;\n%growth';

export const mark: Magic = {
  name: '%mark',
  summary: 'Remember what is on the heap now',
  description: '%growth then shows what has come since.',
  example: EXAMPLE,
  run(_call, workspace) {
    workspace.change(() => (marked().mark = new Mark()));
    const { objects } = marked().mark!;
    workspace.show([paragraph(quiet(`Marked ${plural(objects, 'live object')}. %growth shows what comes after.`))], {
      magic: '%mark',
      objects,
    });
  },
};

function fateOfGarbage(): string {
  return request.roots.enabled ? 'waits for the collector' : 'stays, since the collector is turned off';
}

function describeGarbage({ count, bytes }: Answer['garbage']): string {
  return `${formatBytes(bytes)} of garbage${count > 0 ? ` (${plural(count, 'object')})` : ''} ${fateOfGarbage()}`;
}

function isMostlyGarbage({ causes, garbage }: Answer): boolean {
  return garbage.bytes > (causes.at(0)?.bytes ?? 0);
}

function conclusionForClass({ class: name, total, causes, bytes }: Answer): Span[] {
  if (total === 0) return [`No ${name} that was made since the mark is alive.`];
  const alive = `${formatCount(total)} new ${name} ${total === 1 ? 'object is' : 'objects are'} alive`;
  if (causes.length === 0) return [`${alive} only as garbage, which ${fateOfGarbage()}.`];
  const share = causes[0].count === total ? 'kept' : `${formatCount(causes[0].count)} of them kept`;
  return [`${alive}, with ${formatBytes(bytes)}, ${share} by `, nameOf(causes[0]), '.'];
}

function conclusionOf(answer: Answer): Span[] {
  const { causes, garbage, loaded, total } = answer;
  if (answer.class !== undefined) return conclusionForClass(answer);
  if (isMostlyGarbage(answer)) return [`Since the mark, ${describeGarbage(garbage)}.`];
  if (causes.length === 0) {
    if (loaded!.files > 0) return ['Nothing has grown since the mark but the code that was loaded.'];
    return [`Nothing has grown since the mark${total > 0 ? ': the new objects have replaced others' : ''}.`];
  }
  const [first] = causes;
  const entries = first.count > 1 && first.kind === 'values' ? ` (${entriesOf(first.count)})` : '';
  const amount = first.bytes === 0 ? entriesOf(first.count) : formatBytes(first.bytes) + entries;
  return ['Since the mark, ', nameOf(first), ` ${causes.length > 1 ? 'has grown most:' : 'has grown'} by ${amount}.`];
}

function remarksOn(answer: Answer): string[] {
  const { bytes, total, freed, garbage, loaded, causes } = answer;
  const remarks: string[] = [];
  const saidGarbage = answer.class === undefined ? isMostlyGarbage(answer) : causes.length === 0;
  if (garbage.bytes > 0 && !saidGarbage) remarks.push(`Besides, ${describeGarbage(garbage)}.`);
  if (loaded === undefined) return remarks;
  if (loaded.files > 0) {
    const classes = loaded.classes === 1 ? '1 class' : `${formatCount(loaded.classes)} classes`;
    remarks.push(`Compiled once: ${plural(loaded.files, 'file')} with ${classes}, about ${formatBytes(loaded.bytes)}.`);
  }
  const change = bytes === 0 ? 'the same' : `${bytes > 0 ? 'up' : 'down'} by ${formatBytes(Math.abs(bytes))}`;
  const gone = freed > 0 ? ` and ${formatCount(freed)} of the marked ones freed` : '';
  return [...remarks, `In all, memory is ${change}, with ${plural(total, 'new object')} alive${gone}.`];
}

export const growth: Magic = {
  name: '%growth',
  operands: '[CLASS]',
  summary: 'What has accumulated since %mark, and where',
  description:
    'It ranks the places where objects, arrays, strings, resources or compiled code have piled up, ' +
    'each with what it drags along. With a CLASS, it shows only what keeps the new instances of that.',
  example: EXAMPLE,
  run({ operands }, workspace) {
    const since = marked().mark;
    if (since === null) throw new UsageError('there is no mark in this request: run %mark first');
    const only = operands.length > 0 ? resolveClass(operands[0]) : null;
    const answer = new Growth(since).facts(only);
    const remarks = remarksOn(answer);
    const target = answer.causes.at(0)?.target;
    workspace.show(
      [
        title(...conclusionOf(answer)),
        ...causesTable(answer.causes, 'Bytes'),
        ...(remarks.length > 0 ? [paragraph(quiet(remarks.join(' ')))] : []),
        ...(target ? [paragraph(quiet('Next: '), code('%why '), path(target))] : []),
      ],
      { magic: '%growth', ...answer },
    );
  },
};
