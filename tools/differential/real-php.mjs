// Gets real PHP's answer for a script: `{ output, status }`, or null if it crashed, hung or printed without end.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { isWasm, phpFlags, runInWasm } from '../support/programs.mjs';

const TIME_LIMIT_SECONDS = 20;
const OUTPUT_LIMIT = 1 << 24;
const FORK_SERVER = fileURLToPath(new URL('fork-server.php', import.meta.url));

/** In a new process, or a WebAssembly build in this one. */
export function runRealPhp(php, script) {
  if (isWasm(php)) return runInWasm(php, [...phpFlags, script]);
  return new Promise((resolve, reject) => {
    execFile(
      php,
      [...phpFlags, script],
      { encoding: 'latin1', timeout: TIME_LIMIT_SECONDS * 1000, maxBuffer: OUTPUT_LIMIT },
      (error, output) => {
        if (error?.signal || error?.code === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') resolve(null);
        else if (typeof error?.code === 'string') reject(error);
        else resolve({ output, status: error?.code ?? 0 });
      },
    );
  });
}

export function canFork(php) {
  return spawnSync(php, ['-n', '-r', 'echo function_exists("pcntl_fork");'], { encoding: 'latin1' }).stdout === '1';
}

/** Runs whatever the file `script` holds at the time, in a fork of one waiting process. */
export class ForkingPhp {
  constructor(php, script) {
    // Its stdin is a socket, and PHP would stop waiting on that after a minute.
    const settings = ['-d', `auto_append_file=${script}`, '-d', 'default_socket_timeout=-1'];
    this.process = spawn(php, [...phpFlags, ...settings, FORK_SERVER], {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: { ...process.env, TIME_LIMIT_SECONDS },
    });
    this.chunks = this.process.stdout.setEncoding('latin1')[Symbol.asyncIterator]();
  }

  async run() {
    const marker = randomUUID();
    const ending = new RegExp(`${marker}(\\w+)\\n$`);
    this.process.stdin.write(`${marker}\n`);
    for (let output = '', tail = ''; ;) {
      const { value: chunk, done } = await this.chunks.next();
      if (done) throw new Error('The PHP that forks has ended');
      if (output.length <= OUTPUT_LIMIT) output += chunk;
      tail = (tail + chunk).slice(-2 * marker.length);
      const [trailer, status] = ending.exec(tail) ?? [];
      if (trailer === undefined) continue;
      if (status === 'killed' || output.length > OUTPUT_LIMIT) return null;
      return { output: output.slice(0, -trailer.length), status: Number(status) };
    }
  }

  close() {
    this.process.stdin.end();
  }
}
