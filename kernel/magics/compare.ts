import { firstOf } from '../inspect/lists.ts';
import { fileOf } from '../php/notebook/piece.ts';
import { VERSIONS } from '../php/runtime/versions/profiles.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { agree, comparisonBlocks } from '../render/comparison.ts';
import { describeEffect } from '../render/effects.ts';
import { paragraph, quiet } from '../render/report.ts';
import { type Magic, UsageError } from './magic.ts';
import { versionNamed } from './php.ts';
import { type ComparedRun, ComparedScript } from './scripts/compared-run.ts';
import { INTERRUPTED, Interrupted, Stopped } from './scripts/run-apart.ts';

function valueOf({ shown }: ComparedRun): string | undefined {
  return shown.find(({ kind }) => kind === 'result')?.text;
}

export const compare: Magic = {
  name: '%%compare',
  operands: '[VERSION...]',
  summary: 'Run this cell under each version of PHP, side by side',
  description:
    'The cell is a whole script, shutdown included. It sees nothing of the notebook, ' +
    'and changes no variable and no file. Each difference is traced to the change in PHP that makes it.',
  example: "%%compare 7.4 8.5\nvar_dump(0 == 'a');",
  run({ operands, body, line }, workspace) {
    const versions = operands.length > 0 ? [...new Set(operands.map(versionNamed))] : VERSIONS;
    if (body.trim() === '') throw new UsageError('the code to compare goes on the lines below it');
    const source = `<?php ${'\n'.repeat(line)}${encodeUtf8(body)}`;
    try {
      const script = new ComparedScript(source, fileOf(workspace));
      const runs = versions.map((version) => script.runAs(version));
      const differences = script.differences(runs);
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
        [...comparisonBlocks(runs, differences, effects.length > 0), ...remarks.map((text) => paragraph(quiet(text)))],
        { magic: '%%compare', results, same, effects, differences },
      );
      return undefined;
    } catch (error) {
      if (error instanceof Stopped) throw new UsageError(`the cell ${error.message}, which is too much to compare`);
      if (error instanceof Interrupted) return INTERRUPTED;
      throw error;
    }
  },
};
