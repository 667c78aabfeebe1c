import { oneLine } from '../inspect/labels.ts';
import { fileOf } from '../php/notebook/piece.ts';
import { VERSIONS } from '../php/runtime/versions.ts';
import type { Version } from '../php/runtime/versions.ts';
import { parse } from '../php/syntax/parse.ts';
import { PhpSyntaxError } from '../php/syntax/syntax-error.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { comparisonBlocks } from '../render/comparison.ts';
import { describeEffect } from '../render/effects.ts';
import { paragraph, quiet } from '../render/report.ts';
import { UsageError } from './magic.ts';
import type { Magic } from './magic.ts';
import { firstOf } from './rehearsal.ts';
import { INTERRUPTED, Interrupted, runApart, Stopped } from './scripts/run-apart.ts';

function versionNamed(word: string): Version {
  const version = VERSIONS.find((known) => known === word);
  if (version === undefined) throw new UsageError(`a VERSION is one of ${VERSIONS.join(', ')}, not ${oneLine(word)}`);
  return version;
}

/** Adds the last `;`, if that is all that it lacks. */
function terminated(source: string, version: Version): string {
  const parses = (text: string): boolean => {
    try {
      return Boolean(parse(text, { version }));
    } catch (error) {
      if (error instanceof PhpSyntaxError) return false;
      throw error;
    }
  };
  return !parses(source) && parses(`${source}\n;`) ? `${source}\n;` : source;
}

export const compare: Magic = {
  name: '%%compare',
  operands: '[VERSION...]',
  summary: 'Run this cell under each version of PHP, side by side',
  description: 'The cell is a whole script, shutdown included. It sees nothing of the notebook, and changes no variable and no file.',
  example: "%%compare 7.4 8.5\nvar_dump(0 == 'a');",
  run({ operands, body, line }, workspace) {
    const versions = operands.length > 0 ? [...new Set(operands.map(versionNamed))] : VERSIONS;
    if (body.trim() === '') throw new UsageError('the code to compare goes on the lines below it');
    const source = `<?php ${'\n'.repeat(line)}${encodeUtf8(body)}`;
    try {
      const runs = versions.map((version) => {
        const script = { version, source: terminated(source, version), file: fileOf(workspace) };
        return { ...script, ...runApart(script) };
      });
      workspace.comparisons.push(...runs.map(({ version, source: text }) => ({ cell: workspace.cell, version, source: text })));
      const results = runs.map(({ version, output, status }) => ({ version, output: decodeUtf8(output), exitStatus: status }));
      const effects = [...new Set(runs.flatMap((run) => run.effects.map(describeEffect)))];
      const same = results.every(({ output, exitStatus }) => output === results[0].output && exitStatus === results[0].exitStatus);
      const remarks = firstOf(effects.map((effect) => `It would ${effect}. The comparison touched no file.`));
      workspace.show([...comparisonBlocks(results), ...remarks.map((text) => paragraph(quiet(text)))], { results, same, effects });
      return undefined;
    } catch (error) {
      if (error instanceof Stopped) throw new UsageError(`the cell ${error.message}, which is too much to compare`);
      if (error instanceof Interrupted) return INTERRUPTED;
      throw error;
    }
  },
};
