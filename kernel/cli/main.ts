#!/usr/bin/env node
// Start-up time counts for `run` and `kernel`, so they skip the argument parser and load nothing of the other commands.
const [command, ...rest] = process.argv.slice(2);

if (command === 'run') {
  const { runCommand } = await import('./run.ts');
  process.exitCode = await runCommand(rest);
}
