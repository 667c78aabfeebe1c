import { paragraph, quiet } from '../render/report.ts';
import type { Magic } from './magic.ts';

export const reset: Magic = {
  name: '%reset',
  summary: 'A new request, with no destructors run',
  description: 'Functions and classes stay, and their statics start over.',
  example: '%reset --all',
  options: { all: { help: 'Forget functions and classes too' } },
  run({ options }, workspace) {
    const all = options.all === true;
    workspace.show([paragraph(quiet(workspace.reset({ forget: all })))], { magic: '%reset', all });
  },
};
