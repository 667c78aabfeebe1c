// Findings, and the objects that were left alive.
import { FINDING_KINDS, KIND_NAMES } from '../inspect/endings/finding-kinds.ts';
import type { FactsOf } from '../inspect/facts.ts';
import type { Finding, Survivors } from '../inspect/facts/run.ts';
import { formatCount, plural } from '../inspect/labels.ts';
import { listOf } from '../inspect/lists.ts';
import { type Block, code, type Line, name, paragraph, quiet, warning } from './report.ts';

const MOST_FACTS_OF_A_KIND = 1000;
const MOST_SHOWN_OF_A_KIND = 5;
const MOST_GROUPS_SHOWN = 12;

function byKind(findings: Finding[]): Finding[][] {
  const groups = KIND_NAMES.map((kind) => findings.filter((finding) => finding.kind === kind));
  return groups.filter(({ length }) => length > 0);
}

/** `1 skipped destructor and 2 garbage cycles` */
export function countFindings(findings: Finding[]): string {
  if (findings.length === 0) return 'no findings';
  return listOf(
    byKind(findings).map(({ length, 0: { kind } }) => {
      return `${formatCount(length)} ${FINDING_KINDS[kind][length === 1 ? 0 : 1]}`;
    }),
  );
}

export function findingFacts(findings: Finding[]): Pick<FactsOf<'%run'>, 'findings' | 'omittedFindings'> {
  const listed = byKind(findings).flatMap((ofKind) => ofKind.slice(0, MOST_FACTS_OF_A_KIND));
  return { findings: listed, omittedFindings: findings.length - listed.length };
}

/** Those that differ only in their handles share a line. */
export function findingBlocks(findings: Finding[]): Block[] {
  return byKind(findings).flatMap((ofKind) => {
    const alike = new Map<string, { first: Finding; others: number }>();
    for (const finding of ofKind) {
      const key = finding.message.replace(/#\d+/g, '');
      const group = alike.get(key);
      if (group === undefined) alike.set(key, { first: finding, others: 0 });
      else group.others++;
    }
    const shown = [...alike.values()].slice(0, MOST_SHOWN_OF_A_KIND);
    const rest = shown.reduce((left, { others }) => left - others - 1, ofKind.length);
    const lines = shown.map(({ first: { kind, message }, others }) => {
      return `${kind}: ${message}${others > 0 ? ` (and ${formatCount(others)} more like it)` : ''}`;
    });
    if (rest > 0) lines.push(`${ofKind[0].kind}: and ${plural(rest, 'other')}.`);
    return lines.map((line) => paragraph(warning(line)));
  });
}

export function countSurvivors(groups: Survivors[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

function survivorRow(group: Survivors): Line[] {
  const { count, path, garbage } = group;
  return [
    name(count === 1 ? group.object : `${formatCount(count)} × ${group.class}`),
    path === null ? quiet(garbage ? 'a garbage cycle' : 'a call that was cut short') : code(path),
  ];
}

export function survivorTable(groups: Survivors[], heading: string): Block {
  const rest = countSurvivors(groups.slice(MOST_GROUPS_SHOWN));
  const rows = groups.slice(0, MOST_GROUPS_SHOWN).map(survivorRow);
  return { kind: 'table', rows: [{ heading }, ...rows, ...(rest > 0 ? [[`… ${formatCount(rest)} more`, '']] : [])] };
}
