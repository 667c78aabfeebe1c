import { findClassTarget } from '../inspect/targets/classes.ts';
import { oneLine } from '../inspect/labels.ts';
import { paragraph, quiet } from '../render/report.ts';
import { type Magic, ONLY, UsageError } from './magic.ts';

const DESCRIPTION =
  "Each event has its line and cause, and stands between the program's own output. Counts are net, for each statement.";

export const trace: Magic = {
  name: '%trace',
  operands: 'on|off',
  summary: 'Log each creation, count change, copy, destructor and free',
  description: DESCRIPTION,
  example: '%trace on\n$a = new stdClass;\n$b = $a;\n%trace off',
  options: { only: ONLY },
  run({ operands: [state], options }, workspace) {
    const only = options.only as string | undefined;
    if (only !== undefined && state === 'off') throw new UsageError('--only goes with on');
    const name = only === undefined ? undefined : (findClassTarget(only)?.name ?? oneLine(only));
    workspace.change(() => (workspace.tracing = state === 'on' ? { only: name } : null));
    workspace.show([paragraph(quiet(`Tracing is ${state}${name === undefined ? '' : `, for ${name} only`}.`))], {
      magic: '%trace',
      tracing: state === 'on',
      ...(name !== undefined && { only: name }),
      events: [],
    });
  },
};

export const traceCell: Magic = {
  name: '%%trace',
  summary: 'Trace this cell only',
  description: DESCRIPTION,
  example: '%%trace\n$a = new stdClass;\n$b = $a;\nunset($a, $b);',
  options: { only: ONLY },
  run: ({ options, body, line }, workspace) =>
    workspace.run(body, line + 1, { trace: { only: options.only as string | undefined } }),
};
