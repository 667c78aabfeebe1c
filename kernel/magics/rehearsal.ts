// The report that %shutdown, %gc and %whatif share.
import type { FactsOf } from '../inspect/facts.ts';
import type { Box, Diagram } from '../inspect/diagram.ts';
import { focus } from '../inspect/focus.ts';
import { formatCount, plural } from '../inspect/labels.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { numberBoxes, recordingTable, stepFacts } from '../render/recording.ts';
import { type Block, MAX_FACTS, paragraph, picture, quiet, warning } from '../render/report.ts';
import type { PieceOutcome, Rehearsal, Workspace } from './workspace.ts';

const MAX_LISTED = 8;

/** What a magic adds to the facts that all three have. */
type OwnFacts<Name extends '%shutdown' | '%whatif' | '%gc'> = { magic: Name } & Omit<
  FactsOf<Name>,
  keyof FactsOf<'%shutdown'>
>;

export interface Framing {
  heading: Block[];
  /** Shown in place of an empty table. */
  ifNothing: string;
  /** The heap as it was before. */
  diagram: Diagram;
  remarks?: string[];
  facts: OwnFacts<'%shutdown'> | OwnFacts<'%whatif'> | OwnFacts<'%gc'>;
}

export function firstOf(items: string[], total = items.length): string[] {
  return total > MAX_LISTED ? [...items.slice(0, MAX_LISTED), `and ${formatCount(total - MAX_LISTED)} more`] : items;
}

function warningsOf({ recording, outcome, ended, undestructed, effects, killedBy }: Rehearsal): string[] {
  const warnings = [...firstOf(recording.lateUses), ...firstOf(recording.lostTransactions)];
  if (recording.limit !== null) {
    warnings.push(`The report stops early, at a limit of dtor's and not of PHP's: ${recording.limit}.`);
  } else if ('message' in outcome) {
    warnings.push(`${outcome.kind === 'exception' ? 'Uncaught ' : ''}${outcome.name}: ${outcome.message}`);
  }
  if (outcome.kind === 'exit' && ended && recording.limit === null) {
    warnings.push(killedBy === null ? 'It calls exit, so the request ends.' : `${killedBy} ends the request.`);
  }
  for (const [cause, objects] of undestructed) {
    warnings.push(`The destructor never runs for ${firstOf(objects).join(', ')}: ${cause}.`);
  }
  const deeds = firstOf(effects).join('; ');
  return effects.length === 0 ? warnings : [...warnings, `It would ${deeds}. The preview touched no file.`];
}

function remarksOn({ recording: { unwatched }, notes }: Rehearsal): string[] {
  if (unwatched === 0) return notes;
  return [
    `dtor's limit: ${plural(unwatched, 'destructed object')} could not be watched for a use after the destructor.`,
    ...notes,
  ];
}

function isAffected({ order, change, garbage, kind }: Box): boolean {
  return order !== undefined || change !== undefined || garbage || kind === 'fold';
}

/** An interrupt is the only ending of a preview that fails the cell. */
export function showRehearsal(workspace: Workspace, rehearsal: Rehearsal, framing: Framing): PieceOutcome {
  const {
    recording: { entries, output, lateUses, limit, unwatched },
    outcome,
    ended,
    undestructed,
    effects,
    exitStatus,
  } = rehearsal;
  if (outcome.kind === 'interrupt') return outcome;
  const warnings = warningsOf(rehearsal);
  const table = entries.length > 0 ? [recordingTable(entries)] : limit === null ? [paragraph(framing.ifNothing)] : [];
  const diagram = focus(numberBoxes(framing.diagram, entries), isAffected);
  const hasObjects = diagram.boxes.some((box) => box.kind !== 'roots');
  const blocks: Block[] = [
    ...framing.heading,
    {
      kind: 'beside',
      parts: [[...table, ...warnings.map((text) => paragraph(warning(text)))], hasObjects ? [picture(diagram)] : []],
    },
    ...[...(framing.remarks ?? []), ...remarksOn(rehearsal)].map((text) => paragraph(quiet(text))),
  ];
  const facts = { output: decodeUtf8(output), ...stepFacts(entries), warnings, lateUses, effects, limit, unwatched };
  const ending = {
    undestructed: [...undestructed.values()].flat().slice(0, MAX_FACTS),
    ...(ended && limit === null ? { exitStatus } : {}),
  };
  workspace.show(blocks, { ...framing.facts, ...facts, ...ending, film: rehearsal.film });
  return { kind: 'ok' };
}
