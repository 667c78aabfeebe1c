#!/usr/bin/env node
// Start-up time counts for `run` and `kernel`, so they skip the argument parser. Every command is loaded only when
// asked for.
const [command, ...rest] = process.argv.slice(2);

try {
  if (command === 'run') {
    const { runCommand } = await import('./run.ts');
    process.exitCode = await runCommand(rest);
  } else if (command === 'kernel' && rest.length > 0 && !rest[0].startsWith('-')) {
    const { kernelCommand } = await import('./kernel.ts');
    await kernelCommand(rest[0]);
  } else {
    const { program } = await import('./program.ts');
    await program.parseAsync();
  }
} catch (error) {
  console.error(`dtor: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
