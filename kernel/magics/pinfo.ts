import { oneLine } from '../inspect/labels.ts';
import { type Block, code, paragraph } from '../render/report.ts';
import type { Magic } from './magic.ts';

export const pinfo: Magic = {
  name: '%pinfo',
  operands: 'NAME',
  summary: 'Describe a variable, function, class or constant: NAME? for short',
  description: 'It shows what Shift+Tab does, and runs no PHP.',
  example: 'str_repeat?',
  run({ operands: [target] }, workspace) {
    const description = workspace.describe(target.replace(/\(\)$/, ''));
    const block: Block =
      description === null
        ? paragraph(code(oneLine(target)), ' was not found.')
        : { kind: 'preformatted', text: description };
    workspace.show([block], { magic: '%pinfo', target, description });
  },
};
