// Runs the body of a `%%compare` under a profile, and finds what explains a difference between two such runs.
import { systemRandomBytes } from '../../php/runtime/randomness.ts';
import { decisiveChanges } from '../../php/runtime/versions/experiment.ts';
import { type Profile, profileOf, type Version, VERSIONS } from '../../php/runtime/versions/profiles.ts';
import { decodeUtf8 } from '../../php/values/bytes.ts';
import type { Value } from '../../php/values/value.ts';
import { agree, type Difference, type Outcome, type ShownValue } from '../../render/comparison.ts';
import { digestOf } from '../../render/value-digest.ts';
import { formatValue } from '../../render/value.ts';
import { terminated } from './compared-script.ts';
import { type ApartOptions, Interrupted, MAX_OUTPUT_BYTES, runApart, Stopped, tooMuchOutput } from './run-apart.ts';

/** For all the experiments of one comparison. */
const SEARCH_SECONDS = 10;
const SHARED_CHANCE_BYTES = 65_536;

export interface ComparedRun extends Outcome, ReturnType<typeof runApart> {
  version: Version;
  source: string;
}

class OutOfTime extends Error {}

export class ComparedScript {
  private readonly text: string;
  private readonly file: string;
  /** Every run gets the same chance, or a random number would pass for a difference between versions. */
  private chance = '';

  constructor(text: string, file: string) {
    this.text = text;
    this.file = file;
  }

  runAs(version: Version): ComparedRun {
    return { ...this.run(profileOf(version)), version };
  }

  /** One for each two runs that are next in age, and disagree. */
  differences(runs: ComparedRun[]): Difference[] {
    const byAge = VERSIONS.flatMap((version) => runs.filter((run) => run.version === version));
    const deadline = performance.now() + SEARCH_SECONDS * 1000;
    return byAge.slice(1).flatMap((newer, at): Difference[] => {
      const older = byAge[at];
      if (agree(older, newer)) return [];
      const between = { from: older.version, to: newer.version };
      try {
        const changes = decisiveChanges(between.from, between.to, (profile) => this.repeats(newer, profile, deadline));
        return [changes === null ? { ...between, changes: [], unexplained: 'varies' } : { ...between, changes }];
      } catch (error) {
        if (error instanceof OutOfTime) return [{ ...between, changes: [], unexplained: 'slow' }];
        throw error;
      }
    });
  }

  private repeats(outcome: Outcome, profile: Profile, deadline: number): boolean {
    const seconds = (deadline - performance.now()) / 1000;
    if (seconds <= 0) throw new OutOfTime();
    try {
      return agree(outcome, this.run(profile, seconds));
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      if (performance.now() > deadline) throw new OutOfTime();
      // A mix of two versions may be one that cannot run at all.
      return false;
    }
  }

  private run(profile: Profile, seconds = 0): Omit<ComparedRun, 'version'> {
    const { source, hasResult } = terminated(this.text, profile.grammar);
    const shown: ShownValue[] = [];
    let shownLength = 0;
    const show = (kind: ShownValue['kind'], value: Value, output: string, content = formatValue(value)): void => {
      if ((shownLength += content.length + 1) > MAX_OUTPUT_BYTES) throw tooMuchOutput();
      const digest = digestOf(value);
      if (digest === null) throw new Stopped('shows a huge value');
      shown.push({ kind, text: content, digest, at: output.length });
    };
    const onResult: ApartOptions['onResult'] = (value, output) => {
      // As in a cell, code such as `var_dump($a)` has spoken for itself.
      if (value !== null || (output === '' && shown.length === 0)) show('result', value, output);
    };
    const onDisplay: ApartOptions['onDisplay'] = (content, output) => {
      if (content.kind === 'value') show('display', content.value, output);
      if (content.kind === 'html' || content.kind === 'markdown') {
        show('display', content.text, output, decodeUtf8(content.text));
      }
    };
    const options = { seconds, onResult: hasResult ? onResult : undefined, onDisplay, randomBytes: this.sameChance() };
    return { ...runApart({ profile, source, file: this.file }, options), source, shown };
  }

  private sameChance(): (length: number) => string {
    let used = 0;
    return (length) => {
      used += length;
      if (used > SHARED_CHANCE_BYTES) return systemRandomBytes(length);
      this.chance ||= systemRandomBytes(SHARED_CHANCE_BYTES);
      return this.chance.slice(used - length, used);
    };
  }
}
