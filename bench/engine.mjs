// `dtor run` beside real PHP: CPU time, memory, and how time grows with size.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeMissing, findOrFetchProgram, phpFlags } from '../tools/support/programs.mjs';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

function need(name) {
  const path = findOrFetchProgram(name);
  if (!path) throw new Error(describeMissing(name));
  return path;
}

function runOnce([command, ...options], script, args) {
  const { stdout, stderr, status } = spawnSync(command, [...options, beside(script), ...args], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${script} failed under ${command}:\n${stdout}${stderr}`);
  const [seconds, kilobytes] = stderr.split(' ').map(Number);
  return { seconds, megabytes: kilobytes / 1024, stdout };
}

export class EngineBench {
  constructor(runs) {
    const settings = ['-d', `include_path=${need('php-libraries')}`, '-d', 'memory_limit=2G'];
    this.runs = runs;
    this.commands = {
      php: [need('php8.5'), ...phpFlags, ...settings, '-d', `auto_append_file=${beside('usage/report.php')}`],
      dtor: [process.execPath, '--require', beside('usage/report.cjs'), beside('../dist/dtor.js'), 'run', ...settings],
      cell: [
        process.execPath,
        '--require',
        beside('usage/report.cjs'),
        beside('usage/as-cell.mjs'),
        need('php-libraries'),
      ],
    };
    this.empty = this.measureWhole('usage/empty.php', [], ['php', 'dtor', 'cell']);
  }

  /** The least of several runs, taken in turns. All must print what PHP prints. */
  measureWhole(script, args, contestants) {
    const best = Object.fromEntries(contestants.map((name) => [name, { seconds: Infinity, megabytes: Infinity }]));
    for (let run = 0; run < this.runs; run++) {
      let expected;
      for (const name of contestants) {
        const result = runOnce(this.commands[name], script, args);
        if (result.stdout !== (expected ??= result.stdout)) {
          throw new Error(`${script} prints\n${result.stdout}but PHP prints\n${expected}`);
        }
        for (const field of ['seconds', 'megabytes']) best[name][field] = Math.min(best[name][field], result[field]);
      }
    }
    return best;
  }

  /** Less what an empty script takes. */
  measure(script, field, args = [], contestants = ['php', 'dtor']) {
    const best = this.measureWhole(script, args, contestants);
    return Object.fromEntries(contestants.map((name) => [name, best[name][field] - this.empty[name][field]]));
  }

  *programs(only) {
    for (const file of readdirSync(beside('programs')).filter((name) => only.test(name))) {
      yield {
        name: file.replace('.php', ''),
        ...this.measure(`programs/${file}`, 'seconds', [], ['php', 'dtor', 'cell']),
      };
    }
  }

  /** The same work again in one process, which leaves out loading the libraries and V8's warming up. */
  warmLibrary() {
    const [once, thrice] = ['1000', '3000'].map((pages) => this.measure('programs/library.php', 'seconds', [pages]));
    return { php: (thrice.php - once.php) / 2, dtor: (thrice.dtor - once.dtor) / 2 };
  }

  /** Whole runs, as a person would time them. Each script names the Debian packages that it needs. */
  *frameworks() {
    for (const file of readdirSync(beside('frameworks'))) {
      const { php, dtor } = this.measureWhole(`frameworks/${file}`, [], ['php', 'dtor']);
      yield { name: file.replace('.php', ''), php: php.seconds, dtor: dtor.seconds };
    }
  }

  memory() {
    return this.measure('small-objects.php', 'megabytes');
  }

  /** How many times longer each takes at ten times the size. */
  *growth() {
    for (const [name, size] of [
      ['append-and-index', 1_000_000],
      ['assign-offset', 1_000_000],
      ['queue', 50_000],
    ]) {
      const [small, large] = [size, 10 * size].map((count) =>
        this.measure(`growth/${name}.php`, 'seconds', [`${count}`]),
      );
      yield { name, size, php: large.php / small.php, dtor: large.dtor / small.dtor };
    }
  }
}
