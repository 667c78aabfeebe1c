import { paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';

const DESCRIPTION =
  "Each event has its line and cause, and stands between the program's own output. Counts are net, for each statement.";

export const trace: Magic = {
  name: '%trace',
  operands: 'on|off',
  summary: 'Log each creation, count change, copy, destructor and free',
  description: DESCRIPTION,
  example: '%trace on\n$a = new stdClass;\n$b = $a;\n%trace off',
  run({ operands: [state] }, workspace) {
    workspace.change(() => (workspace.tracing = state === 'on'));
    workspace.show([paragraph(quiet(`Tracing is ${state}.`))], {
      magic: '%trace',
      tracing: workspace.tracing,
      events: [],
    });
  },
};

export const traceCell: Magic = {
  name: '%%trace',
  summary: 'Trace this cell only',
  description: DESCRIPTION,
  example: '%%trace\n$a = new stdClass;\n$b = $a;\nunset($a, $b);',
  run: ({ body, line }, workspace) => workspace.run(body, line + 1, { trace: true }),
};
