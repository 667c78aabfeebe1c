// The real programs that tests and benchmarks run against. Each is looked for in its environment variable, then on
// PATH, then in a private cache folder. Plain JavaScript, so that scripts outside vitest can use it too.
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const cache =
  process.env.DTOR_TEST_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'dtor', 'test-programs');
const jupyterPackages = ['jupyterlab', 'jupyter_kernel_test', 'nbconvert', 'papermill', 'jupyter_console', 'ipykernel'];
/** Each Debian package, with the folder that it puts on the include path. */
const libraries = {
  'php-monolog': 'Monolog',
  'php-psr-log': 'Psr/Log',
  'php-symfony-event-dispatcher': 'Symfony/Component/EventDispatcher',
  'php-react-promise': 'React/Promise',
  'php-pimple': 'Pimple',
  'php-twig': 'Twig',
  'php-mikey179-vfsstream': 'org/bovigo/vfs',
  'php-brick-math': 'Brick/Math',
  'php-symfony-config': 'Symfony/Component/Config',
  'php-symfony-dependency-injection': 'Symfony/Component/DependencyInjection',
  'php-symfony-yaml': 'Symfony/Component/Yaml',
  'php-league-commonmark': 'League/CommonMark',
  'php-doctrine-collections': 'Doctrine/Common/Collections',
};
const libraryPackages = Object.keys(libraries);
const libraryDependencies = [
  'php-psr-container',
  'php-psr-event-dispatcher',
  'php-symfony-event-dispatcher-contracts',
  'php-symfony-deprecation-contracts',
  'php-symfony-filesystem',
  'php-symfony-service-contracts',
  'php-league-config',
  'php-dflydev-dot-access-data',
  'php-nette-schema',
  'php-nette-utils',
  'php-doctrine-deprecations',
];

/** Those that dtor models. */
export const VERSIONS = ['7.4', '8.0', '8.1', '8.2', '8.3', '8.4', '8.5'];

/** The settings under which real PHP behaves as dtor does by default. */
export const phpFlags = [
  '-n',
  '-d',
  'display_errors=1',
  '-d',
  'error_reporting=-1',
  '-d',
  'html_errors=0',
  '-d',
  'log_errors=0',
];

function output(command, args, options = {}) {
  const result = spawnSync(command, args, { encoding: 'utf8', timeout: 600_000, ...options });
  return result.status === 0 ? result.stdout : null;
}

function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
}

function fromCondaForge(folder, packages) {
  const args = ['create', '-y', '-q', '-p', join(cache, folder), '-c', 'conda-forge', ...packages];
  // A download that broke off is taken up again by the second try.
  return ['micromamba', 'micromamba', 'mamba', 'conda'].some((tool) => output(tool, args) !== null);
}

/** Unpacks Debian packages into the cache, which needs no root. */
function fromDebian(folder, packages) {
  const downloads = mkdtempSync(join(tmpdir(), 'dtor-debs-'));
  output('apt-get', ['download', ...packages], { cwd: downloads });
  for (const file of readdirSync(downloads)) output('dpkg', ['-x', join(downloads, file), join(cache, folder)]);
  rmSync(downloads, { recursive: true });
}

/** The versions that conda-forge lacks, each with a release of WordPress Playground that has it. */
const PLAYGROUND_RELEASES = { 5.2: '3.1.56', 7.2: '3.0.42', 8.3: '3.1.56', 8.4: '3.1.56' };

/** These builds are under the GPL, so they go into the cache and never among the project's dependencies. */
function fromPlayground(folder, version) {
  const build = `@php-wasm/node-${version.replace('.', '-')}@${PLAYGROUND_RELEASES[version]}`;
  const [prefix, command] = [join(cache, folder), join(cache, folder, 'bin', 'php')];
  mkdirSync(dirname(command), { recursive: true });
  output('npm', ['install', '--prefix', prefix, '--ignore-scripts', '--no-audit', '--no-fund', build]);
  copyFileSync(new URL('wasm-php.mjs', import.meta.url), join(prefix, 'php.mjs'));
  rmSync(command, { force: true });
  symlinkSync(join('..', 'php.mjs'), command);
}

export function isWasm(php) {
  return realpathSync(php).endsWith('php.mjs');
}

/** Saves the second that it takes to start such a build. Gives `{ output, status }`, or null if PHP crashed. */
export async function runInWasm(php, args, cwd) {
  const { runPhp } = await import(pathToFileURL(realpathSync(php)));
  let printed = '';
  const status = await runPhp(args, { cwd, stdout: (bytes) => (printed += bytes.toString('latin1')) }).catch(
    () => null,
  );
  return status === null ? null : { output: printed, status };
}

function php(version) {
  const folder = `php${version}`;
  return {
    title: `PHP ${version}`,
    variable: `DTOR_TEST_PHP${version.replace('.', '')}`,
    candidates: () => [...onPath(folder, 'php'), join(cache, folder, 'bin', 'php')],
    works: (path) => output(path, ['-n', '-r', 'echo PHP_VERSION;'])?.startsWith(`${version}.`),
    fetch: () =>
      version in PLAYGROUND_RELEASES ? fromPlayground(folder, version) : fromCondaForge(folder, [`php=${version}`]),
  };
}

/** The Python of the environment that a `jupyter` belongs to. */
export function pythonBeside(jupyter) {
  return join(dirname(jupyter), process.platform === 'win32' ? 'python.exe' : 'python');
}

const browsers = join(cache, 'browsers');
const lite = join(cache, 'jupyterlite');
const liteVersion = '0.7.4';
const liteTarball = `jupyterlite-app-${liteVersion}.tgz`;
const programs = {
  'php8.5': php('8.5'),
  'php8.2': php('8.2'),
  'php7.4': php('7.4'),
  jupyter: {
    title: `Jupyter (${jupyterPackages.join(', ')})`,
    variable: 'DTOR_TEST_JUPYTER',
    candidates: () => [...onPath('jupyter'), join(cache, 'jupyter', 'bin', 'jupyter')],
    works(path) {
      const check = 'import importlib.util as u, sys; sys.exit(not all(u.find_spec(name) for name in sys.argv[1:]))';
      return output(pythonBeside(path), ['-c', check, ...jupyterPackages]) !== null;
    },
    fetch() {
      if (fromCondaForge('jupyter', ['python=3.12', ...jupyterPackages])) return;
      output('python3', ['-m', 'venv', join(cache, 'jupyter')]);
      output(join(cache, 'jupyter', 'bin', 'python'), ['-m', 'pip', 'install', '-q', ...jupyterPackages]);
    },
  },
  chromium: {
    title: 'Chromium',
    variable: 'DTOR_TEST_CHROMIUM',
    candidates: () => [
      ...onPath('chromium', 'chromium-browser', 'google-chrome', 'chrome'),
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      ...(existsSync(browsers) ? readdirSync(browsers, { recursive: true }) : [])
        .filter((file) => /headless[-_]shell(\.exe)?$/.test(file))
        .map((file) => join(browsers, file)),
    ],
    works: (path) => output(path, ['--version']) !== null,
    fetch: () =>
      output('npx', ['--no', 'playwright-core', 'install', 'chromium-headless-shell'], {
        env: { ...process.env, PLAYWRIGHT_BROWSERS_PATH: browsers },
      }),
  },
  /** Not a program but the tarball of an app, for DTOR_JUPYTERLITE. */
  jupyterlite: {
    title: `JupyterLite's ${liteTarball}`,
    variable: 'DTOR_TEST_JUPYTERLITE',
    candidates: () =>
      (existsSync(lite) ? readdirSync(lite, { recursive: true }) : [])
        .filter((file) => file.endsWith(liteTarball))
        .map((file) => join(lite, file)),
    works: () => true,
    fetch() {
      const what = ['--no-deps', `jupyterlite-core==${liteVersion}`];
      if (!fromCondaForge('jupyterlite', what)) output('python3', ['-m', 'pip', 'install', '--target', lite, ...what]);
    },
  },
  /** Not a program but a folder, for `include_path`. */
  'php-libraries': {
    title: `Debian's ${libraryPackages.join(', ')}`,
    variable: 'DTOR_TEST_PHP_LIBRARIES',
    candidates: () => ['/usr/share/php', join(cache, 'php-libraries', 'usr', 'share', 'php')],
    works: (path) => Object.values(libraries).every((library) => existsSync(join(path, library, 'autoload.php'))),
    fetch: () => fromDebian('php-libraries', [...libraryPackages, ...libraryDependencies]),
  },
  nginx: {
    title: 'nginx',
    variable: 'DTOR_TEST_NGINX',
    candidates: () => [...onPath('nginx'), '/usr/sbin/nginx', join(cache, 'nginx', 'usr', 'sbin', 'nginx')],
    works: (path) => output(path, ['-v']) !== null,
    fetch: () => fromDebian('nginx', ['nginx']),
  },
  phpunit: {
    title: "Debian's phpunit",
    variable: 'DTOR_TEST_PHPUNIT',
    candidates: () => ['/usr/bin/phpunit'],
    works: () => true,
  },
  composer: {
    title: 'Composer',
    variable: 'DTOR_TEST_COMPOSER',
    candidates: () => onPath('composer'),
    works: () => true,
  },
};

/** What the tests need. */
export const programNames = Object.keys(programs);

// Only the tools that record and measure need these.
for (const version of ['5.2', '7.2', '7.3', '8.0', '8.1', '8.3', '8.4']) programs[`php${version}`] = php(version);

/**
 * The path of a program, or null. The answer is kept in its variable, where child processes find it; empty means
 * absent.
 */
export function findProgram(name) {
  const { variable, candidates, works } = programs[name];
  process.env[variable] ??= candidates().find((path) => existsSync(path) && works(path)) ?? '';
  return process.env[variable] || null;
}

/** As findProgram, but installs a missing program in the cache where that is possible. */
export function findOrFetchProgram(name) {
  const { variable, title, fetch } = programs[name];
  const chosenByUser = variable in process.env;
  if (findProgram(name) === null && !chosenByUser && fetch) {
    console.error(`Fetching ${title} into ${cache}`);
    mkdirSync(cache, { recursive: true });
    fetch();
    delete process.env[variable];
  }
  return findProgram(name);
}

export function requirePhp(version) {
  const path = findOrFetchProgram(`php${version}`);
  if (path === null) throw new Error(describeMissing(`php${version}`));
  return path;
}

/** `[version, php]` for each. WebAssembly builds come last, since one that is loaded makes each new process slow. */
export function requirePhps(versions) {
  return versions
    .map((version) => [version, requirePhp(version)])
    .toSorted(([, one], [, other]) => isWasm(one) - isWasm(other));
}

export function describeMissing(name) {
  return `${programs[name].title} was not found. Install it, or set ${programs[name].variable} to its path.`;
}
