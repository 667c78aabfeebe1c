import { oneLine } from '../inspect/labels.ts';
import { fileOf } from '../php/notebook/piece.ts';
import { type Version, VERSIONS } from '../php/runtime/versions/profiles.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import type { Value } from '../php/values/value.ts';
import { agree, comparisonBlocks, type ShownValue } from '../render/comparison.ts';
import { describeEffect } from '../render/effects.ts';
import { paragraph, quiet } from '../render/report.ts';
import { digestOf } from '../render/value-digest.ts';
import { formatValue } from '../render/value.ts';
import { type Magic, UsageError } from './magic.ts';
import { firstOf } from './rehearsal.ts';
import { terminated } from './scripts/compared-script.ts';
import {
  type ApartOptions,
  INTERRUPTED,
  Interrupted,
  MAX_OUTPUT_BYTES,
  runApart,
  Stopped,
  tooMuchOutput,
} from './scripts/run-apart.ts';

function versionNamed(word: string): Version {
  const version = VERSIONS.find((known) => known === word);
  if (version === undefined) throw new UsageError(`a VERSION is one of ${VERSIONS.join(', ')}, not ${oneLine(word)}`);
  return version;
}

interface Run extends ReturnType<typeof runApart> {
  version: Version;
  source: string;
  shown: ShownValue[];
}

function runAs(version: Version, text: string, file: string): Run {
  const { source, hasResult } = terminated(text, version);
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
  const run = runApart({ version, source, file }, { onResult: hasResult ? onResult : undefined, onDisplay });
  return { ...run, version, source, shown };
}

function valueOf({ shown }: Run): string | undefined {
  return shown.find(({ kind }) => kind === 'result')?.text;
}

export const compare: Magic = {
  name: '%%compare',
  operands: '[VERSION...]',
  summary: 'Run this cell under each version of PHP, side by side',
  description:
    'The cell is a whole script, shutdown included. It sees nothing of the notebook, ' +
    'and changes no variable and no file.',
  example: "%%compare 7.4 8.5\nvar_dump(0 == 'a');",
  run({ operands, body, line }, workspace) {
    const versions = operands.length > 0 ? [...new Set(operands.map(versionNamed))] : VERSIONS;
    if (body.trim() === '') throw new UsageError('the code to compare goes on the lines below it');
    const source = `<?php ${'\n'.repeat(line)}${encodeUtf8(body)}`;
    try {
      const runs = versions.map((version) => runAs(version, source, fileOf(workspace)));
      const files = workspace.markFiles();
      workspace.comparisons.push(
        ...runs.map((run) => ({
          cell: workspace.cell,
          version: run.version,
          source: run.source,
          output: run.output,
          showsValue: valueOf(run) !== undefined,
          files,
        })),
      );
      const results = runs.map((run) => {
        const value = valueOf(run);
        return {
          version: run.version,
          output: decodeUtf8(run.output),
          exitStatus: run.status,
          ...(value !== undefined && { value }),
        };
      });
      const effects = [...new Set(runs.flatMap((run) => run.effects.map(describeEffect)))];
      const same = runs.every((run) => agree(run, runs[0]));
      const remarks = firstOf(effects.map((effect) => `It would ${effect}. The comparison touched no file.`));
      workspace.show(
        [...comparisonBlocks(runs, effects.length > 0), ...remarks.map((text) => paragraph(quiet(text)))],
        { magic: '%%compare', results, same, effects },
      );
      return undefined;
    } catch (error) {
      if (error instanceof Stopped) throw new UsageError(`the cell ${error.message}, which is too much to compare`);
      if (error instanceof Interrupted) return INTERRUPTED;
      throw error;
    }
  },
};
