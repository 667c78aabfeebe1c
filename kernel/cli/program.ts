// The commands and their options.
import { Command, InvalidArgumentError, Option } from 'commander';
import { type FindingKind, KIND_NAMES } from '../inspect/endings/finding-kinds.ts';
import { DTOR_VERSION } from '../jupyter/version.ts';
import { DEFAULT_LIMITS } from '../node/server/options.ts';
import { describeUnknownVersion, findVersion, type Version } from '../php/runtime/versions/profiles.ts';
import type { ExecOptions } from './exec.ts';
import type { ExplainOptions } from './explain.ts';
import type { ExportOptions } from './export.ts';
import type { Location } from './install.ts';
import type { LabOptions } from './lab.ts';
import type { ServeOptions } from './serve.ts';
import type { SiteOptions } from './site.ts';

/** The longest delay that a JavaScript timer takes. */
const MOST_SECONDS = 2_147_483;

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function phpVersion(text: string): Version {
  const version = findVersion(text);
  if (version === undefined) throw new InvalidArgumentError(`${describeUnknownVersion(text)}.`);
  return version;
}

function failOn(): Option {
  const kinds = KIND_NAMES.join(', ');
  return new Option('--fail-on <KIND,...>', `exit with status 1 on a finding of these kinds: ${kinds}`).argParser(
    (text, earlier?: FindingKind[]) => {
      const named = text.split(',').map((word) => KIND_NAMES.find((kind) => kind === word.trim()));
      if (named.includes(undefined)) throw new InvalidArgumentError(`The kinds are ${kinds}.`);
      return [...(earlier ?? []), ...(named as FindingKind[])];
    },
  );
}

function withLocation(command: Command): Command {
  return command
    .addOption(new Option('--user', 'for the current user (the default)').conflicts(['sysPrefix', 'prefix']))
    .addOption(new Option('--sys-prefix', 'in the active conda or virtual environment').conflicts('prefix'))
    .option('--prefix <DIR>', 'in DIR/share/jupyter');
}

export const program = new Command('dtor')
  .description('A Jupyter kernel that runs PHP and shows when each object is destroyed, and why')
  .version(DTOR_VERSION)
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for usage)');

program
  .command('lab')
  .description('open JupyterLab with the kernel available')
  .argument('[PATH]', 'a notebook or a folder (default: the current folder)')
  .argument('[JUPYTER_OPTIONS...]', 'passed on to JupyterLab, such as --no-browser or --port=9000')
  .option('--tutorials', 'copy the tutorials into PATH (default: dtor-tutorials) and open the first')
  .allowUnknownOption()
  .action(async (_path, _rest, options: LabOptions, command: Command) => {
    process.exitCode = await (await import('./lab.ts')).labCommand(command.args, options);
  });

withLocation(program.command('install'))
  .description('register the kernel and its JupyterLab extension with Jupyter')
  .action(async (location: Location) => (await import('./install.ts')).installCommand(location));

withLocation(program.command('uninstall'))
  .description('remove them again')
  .action(async (location: Location) => (await import('./install.ts')).uninstallCommand(location));

program
  .command('site')
  .description("write a static site whose notebooks run in the reader's browser")
  .argument('[PATH...]', 'notebooks, the files that they need, and folders (default: the tutorials)')
  .requiredOption('-o, --output <DIR>', 'a new or empty folder, or a site that dtor made')
  .option('--serve', 'then show it on this machine')
  .option('--port <PORT>', 'for --serve; 0 picks a free one (default: 8000 if it is free)', wholeNumber(0, 65535))
  .action(async (paths: string[], options: SiteOptions) => (await import('./site.ts')).siteCommand(paths, options));

program
  .command('serve')
  .description("serve Jupyter's kernel REST and WebSocket API, with no Python")
  .option('--ip <ADDRESS>', 'the address to listen on', '127.0.0.1')
  .option('--port <PORT>', 'the port; 0 picks a free one (default: 8888 if it is free)', wholeNumber(0, 65535))
  .addOption(new Option('--token <TOKEN>', 'the secret that clients must send (default: random)').env('DTOR_TOKEN'))
  .option('--allow-origin <ORIGIN>', 'let pages of this origin connect; repeatable', collect)
  .option('--allow-host <NAME>', 'answer to this host name too; repeatable', collect)
  .option('--max-kernels <COUNT>', 'the most kernels at once', wholeNumber(1, 10_000), DEFAULT_LIMITS.maxKernels)
  .option(
    '--max-message-bytes <BYTES>',
    'the largest message from a client',
    wholeNumber(1024, 2 ** 28),
    DEFAULT_LIMITS.maxMessageBytes,
  )
  .option(
    '--idle-timeout <SECONDS>',
    'end a kernel that is idle and has no client for so long; 0 never does',
    wholeNumber(0, MOST_SECONDS),
    DEFAULT_LIMITS.idleTimeout,
  )
  .action(async (options: ServeOptions) => (await import('./serve.ts')).serveCommand(options));

program
  .command('exec')
  .description('run notebooks and store their outputs, with no Python')
  .argument('<NOTEBOOK...>')
  .option('-o, --output <FILE>', 'write the result there, and leave the notebook as it is')
  .addOption(new Option('--check', 'write nothing; fail with a diff where stored outputs differ').conflicts('output'))
  .option(
    '--verify',
    'write nothing without -o; run each request on real PHP too, and fail where it disagrees or cannot be compared',
  )
  .option('--in-place', 'for --verify: run PHP on the real files, side effects included, and not on a scratch copy')
  .option(
    '--php <BINARY>',
    'a PHP for --verify; repeatable, one for each version (default: DTOR_PHP, else php on PATH)',
    collect,
  )
  .option('--timeout <SECONDS>', 'the time limit for each cell; 0 is none', wholeNumber(0, MOST_SECONDS), 60)
  .addOption(failOn())
  .option('--allow-errors', 'go on after any cell that fails, as if it were tagged raises-exception')
  .action(async (notebooks: string[], options: ExecOptions) => {
    process.exitCode = await (await import('./exec.ts')).execCommand(notebooks, options);
  });

program
  .command('explain')
  .description('run a script, and report how its objects ended')
  .argument('<FILE>')
  .argument('[ARGS...]', 'for the script: options end at FILE')
  .option('-d <KEY=VALUE>', 'an ini setting; repeatable', collect)
  .option('--php <VERSION>', 'the version of PHP', phpVersion, '8.5')
  .addOption(
    new Option('--format <FORMAT>', "(default: by the ending of -o's file, else text)").choices([
      'text',
      'json',
      'html',
    ]),
  )
  .option('-o, --output <FILE>', 'write the report there, and not to stdout')
  .addOption(failOn())
  .passThroughOptions()
  .action(async (file: string, args: string[], options: ExplainOptions) => {
    process.exitCode = await (await import('./explain.ts')).explainCommand(file, args, options);
  });

program
  .command('export')
  .description('write a notebook as one page, as Markdown to paste, or as a script; none of its code runs')
  .argument('<NOTEBOOK>')
  .requiredOption('-o, --output <FILE>', 'its ending chooses the format: .html, .md or .php')
  .option('--force', 'overwrite a FILE that is not an earlier export, or has been edited')
  .option('--request <NUMBER>', "for .php: which of the notebook's requests (default: the last)", wholeNumber(1, 1e6))
  .action(async (path: string, options: ExportOptions) => (await import('./export.ts')).exportCommand(path, options));

// main.ts starts these two itself. They are here for the help and for mistakes in usage.
program.command('run').description('run a script as php does').argument('<FILE>').argument('[ARGS...]');
program.command('kernel').description('the kernel over ZeroMQ: what Jupyter launches').argument('<CONNECTION_FILE>');
