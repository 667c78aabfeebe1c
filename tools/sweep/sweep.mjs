// Runs cases in one engine, which is replaced only when a case loses it.
import { fork } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { casesFor } from './cases.mjs';
import { SHAPES } from './shapes.mjs';

/** What these leave in the request would change the cases after them. */
const LEAVES_STATE =
  /^(?:ini_|set|ob_|session_|header|define|putenv|register_|spl_autoload|stream_|mb_(?:detect_order|subst))|Session/;
const STATE = '$kept->word . " " . (is_array($huge) ? count($huge) : strlen($huge))';
const SET_UP_SECONDS = 120;
/** A session remembers what was printed, for `%verify`, even after a reset. */
const MOST_PRINTED = 300_000_000;

export class Sweep {
  #folder = mkdtempSync(join(tmpdir(), 'dtor-sweep-'));
  #child = null;
  #shape = null;
  #expected = '';
  #printedBytes = 0;

  async cases() {
    const { printed } = await this.#run({ code: readFileSync(new URL('signatures.php', import.meta.url), 'utf8') });
    return casesFor(JSON.parse(printed));
  }

  /** The case is interrupted after `patience` milliseconds, and its engine is ended after `seconds` of CPU time. */
  async attempt({ shape, code }, { patience, seconds }) {
    if (this.#shape !== shape) await this.#prepare(shape);
    const result = await this.#run({ code: `(function ($huge) { ${code} })($huge);`, patience }, seconds);
    const survived = this.#child !== null && (await this.#run({ code: `echo ${STATE};` })).printed === this.#expected;
    if (!survived || LEAVES_STATE.test(code) || result.ending.startsWith('Fatal')) this.#shape = null;
    this.#printedBytes += result.printedBytes ?? 0;
    if (this.#printedBytes > MOST_PRINTED) this.#stopEngine();
    return { ...result, survived };
  }

  close() {
    this.#stopEngine();
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #stopEngine() {
    this.#child?.kill('SIGKILL');
    [this.#child, this.#shape, this.#printedBytes] = [null, null, 0];
  }

  async #prepare(shape) {
    await this.#run({ code: '%reset --all' });
    const code = `$kept = new stdClass; $kept->word = "kept"; $huge = ${SHAPES[shape].php}; echo ${STATE};`;
    const { ending, printed } = await this.#run({ code });
    if (ending !== 'ok') throw new Error(`The shape "${shape}" could not be made: ${ending}`);
    [this.#shape, this.#expected] = [shape, printed];
  }

  #run(cell, seconds = SET_UP_SECONDS) {
    const env = { ...process.env, TMPDIR: this.#folder, TEMP: this.#folder };
    const options = { cwd: this.#folder, env, stdio: ['ignore', 'ignore', 'ignore', 'ipc'], execArgv: [] };
    const child = (this.#child ??= fork(new URL('engine-process.mjs', import.meta.url), options));
    return new Promise((resolve) => {
      const finish = (answer) => {
        child.off('message', finish).off('exit', lose);
        resolve(answer);
      };
      const lose = (_, signal) => {
        this.#stopEngine();
        finish({ ending: signal === 'SIGKILL' ? `No answer in ${seconds} s` : 'The engine crashed', printed: '' });
      };
      child
        .on('message', finish)
        .on('exit', lose)
        .send({ ...cell, seconds });
    });
  }
}
