import { expect, it } from 'vitest';
import { createNodeHost } from '../../../kernel/node/host.ts';
import { memory } from '../../../kernel/php/heap/allocator.ts';
import { runScript } from '../../../kernel/php/start.ts';

it.each([
  ['was never freed', () => memory.allocate(100), '112 bytes more'],
  ['was freed twice', () => memory.free(56), '-56 bytes more'],
])('the audit finds a block that %s', (_, spoil, problem) => {
  const host = createNodeHost({ writeOutput: spoil });
  const { auditProblems } = runScript({ host, file: 'audit.php', source: '<?php echo 1;', audit: true });
  expect(auditProblems).toEqual([expect.stringContaining(problem)]);
});
