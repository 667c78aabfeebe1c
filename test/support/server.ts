import { dtor, scratchFolder } from './paths.ts';
import { Running } from './processes.ts';

export interface Server {
  url: string;
  token: string;
  folder: string;
  process: Running;
  stop: () => Promise<void>;
  /** A REST call with the token. */
  api(method: string, path: string, body?: unknown): Promise<{ status: number; json: any }>;
}

/** Starts `dtor serve` on a free loopback port. */
export async function startServer(args: string[] = [], command = dtor): Promise<Server> {
  const folder = scratchFolder();
  const running = new Running(process.execPath, [command, 'serve', '--port', '0', ...args], { cwd: folder });
  const [, url, token] = await running.printed(/(http:\S+)\/\?token=(\S+)/);
  return {
    url,
    token,
    folder,
    process: running,
    async stop() {
      await running.stop();
    },
    async api(method, path, body) {
      const response = await fetch(url + path, {
        method,
        headers: { Authorization: `token ${token}` },
        body: JSON.stringify(body),
      });
      const isJson = response.headers.get('content-type') === 'application/json';
      return { status: response.status, json: isJson ? await response.json() : null };
    },
  };
}
