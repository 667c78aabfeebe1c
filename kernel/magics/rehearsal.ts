// The report that %shutdown, %gc and %whatif share, and the parts of it that %run has too.
import type { FactsOf } from '../inspect/facts.ts';
import type { Box, Diagram } from '../inspect/diagram.ts';
import { lateUsesIn, skippedDestructors } from '../inspect/endings/findings.ts';
import { type FilmOptions, FilmRecorder } from '../inspect/film/recorder.ts';
import { focus } from '../inspect/focus.ts';
import { plural } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import type { Entry } from '../inspect/recording.ts';
import type { ClassTarget } from '../inspect/targets/classes.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { countFindings } from '../render/findings.ts';
import { isAbout, numberBoxes, recordingTable, stepFacts } from '../render/recording.ts';
import { type Block, MAX_FACTS, paragraph, picture, quiet, type Span, title, warning } from '../render/report.ts';
import type { PieceOutcome, Rehearsal, Workspace } from './workspace.ts';

const MOST_NAMED = 3;
const UNFINISHED = 'dtor cannot follow this to its end.';

/** What a magic adds to the facts that all three have. */
type OwnFacts<Name extends '%shutdown' | '%whatif' | '%gc'> = { magic: Name } & Omit<
  FactsOf<Name>,
  keyof FactsOf<'%shutdown'>
>;

export interface Framing {
  /** The answer in one sentence, without its full stop. It is given the entries that `only` leaves. */
  conclude(entries: Entry[]): Span[];
  preamble?: Block[];
  only: ClassTarget | null;
  /** The heap as it was before. */
  diagram: Diagram;
  remarks?: string[];
  facts: OwnFacts<'%shutdown'> | OwnFacts<'%whatif'> | OwnFacts<'%gc'>;
}

/** The player shows every class, and would take the place of the picture that `only` asks for. */
export function recorderFor(only: ClassTarget | null, options: FilmOptions): FilmRecorder | undefined {
  return only === null ? new FilmRecorder(options) : undefined;
}

function inOrder(entries: Entry[]): string {
  const names = entries.map(({ subject }) => subject);
  return names.length > MOST_NAMED ? `${names[0]} first and ${names.at(-1)} last` : names.join(', then ');
}

/** `2 destructors would run: A#1, then B#2` */
export function describeDestructors(entries: Entry[], only: ClassTarget | null, verb: string): string {
  const ran = entries.filter(({ ranDestructor }) => ranDestructor);
  const of = only === null ? '' : ` of ${only.name}`;
  if (ran.length === 0) return `no destructor${of} ${verb}`;
  return `${plural(ran.length, 'destructor')}${of} ${verb}: ${inOrder(ran)}`;
}

/** `2 objects: A#1, then B#2` */
export function describeDestroyed(entries: Entry[], only: ClassTarget | null): string {
  const objects = entries.filter(({ kind }) => kind === 'object');
  const noun = only === null ? 'object' : `${only.name} object`;
  return objects.length === 0 ? `no ${noun}` : `${plural(objects.length, noun)}: ${inOrder(objects)}`;
}

/** The warnings that are no findings. */
export function cautionsOf({ recording, outcome, ended, effects, killedBy }: Rehearsal): string[] {
  const warnings = [...firstOf(recording.lostTransactions)];
  if (recording.limit !== null) {
    warnings.push(`The report stops early, at a limit of dtor's and not of PHP's: ${recording.limit}.`);
  } else if ('message' in outcome) {
    warnings.push(`${outcome.kind === 'exception' ? 'Uncaught ' : ''}${outcome.name}: ${outcome.message}`);
  }
  if (outcome.kind === 'exit' && ended && recording.limit === null) {
    warnings.push(killedBy === null ? 'It calls exit, so the request ends.' : `${killedBy} ends the request.`);
  }
  const deeds = firstOf(effects).join('; ');
  return effects.length === 0 ? warnings : [...warnings, `It would ${deeds}. The preview touched no file.`];
}

function warningsOf(rehearsal: Rehearsal): string[] {
  return [
    ...firstOf(rehearsal.recording.lateUses.map(({ message }) => message)),
    ...cautionsOf(rehearsal),
    ...[...rehearsal.undestructed].map(
      ([cause, objects]) => `The destructor never runs for ${firstOf(objects).join(', ')}: ${cause}.`,
    ),
  ];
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

/** The heap, numbered in order of destruction. None if it has only variables. */
export function orderPicture(before: Diagram, entries: Entry[]): Block[] {
  const diagram = focus(numberBoxes(before, entries), isAffected);
  return diagram.boxes.some((box) => box.kind !== 'roots') ? [picture(diagram)] : [];
}

export function previewFacts(rehearsal: Rehearsal, only: ClassTarget | null = null): FactsOf<'%shutdown'> {
  const { recording, ended, undestructed, effects, exitStatus } = rehearsal;
  const { entries, output, lateUses, limit, unwatched } = recording;
  return {
    output: decodeUtf8(output),
    ...stepFacts(entries.filter((entry) => isAbout(entry, only))),
    warnings: warningsOf(rehearsal),
    lateUses: lateUses.map(({ message }) => message),
    effects,
    limit,
    unwatched,
    undestructed: [...undestructed.values()].flat().slice(0, MAX_FACTS),
    ...(only !== null && { only: only.name }),
    ...(ended && limit === null && { exitStatus }),
    film: rehearsal.film,
  };
}

/** For the end of a conclusion about the whole heap. */
function troubleIn({ recording, undestructed }: Rehearsal, only: ClassTarget | null): string {
  const findings = only === null ? [...lateUsesIn(recording), ...skippedDestructors(undestructed)] : [];
  return findings.length === 0 ? '' : `, with ${countFindings(findings)}`;
}

/** An interrupt is the only ending of a preview that fails the cell. */
export function showRehearsal(workspace: Workspace, rehearsal: Rehearsal, framing: Framing): PieceOutcome {
  const { recording, outcome } = rehearsal;
  if (outcome.kind === 'interrupt') return outcome;
  const { only } = framing;
  const wanted = recording.entries.filter((entry) => isAbout(entry, only));
  const facts = previewFacts(rehearsal, only);
  const table = wanted.length > 0 ? [recordingTable(recording.entries, { only })] : [];
  const warnings = facts.warnings.map((text) => paragraph(warning(text)));
  const blocks: Block[] = [
    recording.limit === null ? title(...framing.conclude(wanted), `${troubleIn(rehearsal, only)}.`) : title(UNFINISHED),
    ...(framing.preamble ?? []),
    { kind: 'beside', parts: [[...table, ...warnings], orderPicture(framing.diagram, recording.entries)] },
    ...[...(framing.remarks ?? []), ...remarksOn(rehearsal)].map((text) => paragraph(quiet(text))),
  ];
  workspace.show(blocks, { ...framing.facts, ...facts });
  return { kind: 'ok' };
}
