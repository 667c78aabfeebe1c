// Installs the dependencies unless they are there, so that `npm start`, `npm test` and an install from git need no
// other step.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

function installDependencies() {
  const names = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  if (names.every((name) => existsSync(join(root, 'node_modules', name, 'package.json')))) return;
  console.error('Installing dependencies');
  // A global install from a git URL hands its own --global and --prefix down to this script, through the environment.
  const here = ['--global=false', '--location=project', '--prefix', root];
  const args = [
    process.env.npm_execpath,
    'ci',
    ...here,
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  ];
  process.exitCode = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] }).status ?? 1;
}

/**
 * npm prepares a git dependency by running `npm install` in a temporary clone. That inherits --global too, and so
 * replaces the folder being installed with a link to the clone, which is then deleted. This puts the folder back. The
 * inner npm, known by its variable, still needs the link; the outer one runs this script once more before it packs.
 * Dependencies already unpacked in that folder would be lost, which is why package.json bundles one: npm then unpacks
 * the package first, and its dependencies afterwards.
 */
function undoGlobalLinkToTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(root).startsWith('git-clone') || process.env._PACOTE_NO_PREPARE_) return;
  const destination = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', manifest.name);
  if (!existsSync(destination) || !lstatSync(destination).isSymbolicLink() || realpathSync(destination) !== root) {
    return;
  }
  unlinkSync(destination);
  mkdirSync(destination);
}

installDependencies();
undoGlobalLinkToTemporaryClone();
