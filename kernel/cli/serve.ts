import type { ServerOptions } from '../node/server/options.ts';
import { type RunningServer, startServer } from '../node/server/server.ts';

export type ServeOptions = Partial<Omit<ServerOptions, 'log'>>;

const USUAL_PORT = 8888;

async function listen(options: ServeOptions): Promise<RunningServer> {
  const start = (port: number): Promise<RunningServer> => startServer({ ...options, port, log: console.error });
  try {
    return await start(options.port ?? USUAL_PORT);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    if (options.port === undefined) return start(0);
    throw new Error(`Port ${options.port} is in use. Choose another with --port, or let --port 0 pick one.`);
  }
}

export async function serveCommand(options: ServeOptions): Promise<void> {
  const server = await listen(options);
  console.log(`dtor is serving kernels. In VS Code, choose "Existing Jupyter Server" and paste:

    ${server.url}/?token=${encodeURIComponent(server.token)}

For JupyterLab, set JUPYTER_GATEWAY_AUTH_TOKEN to that token and run: jupyter lab --gateway-url=${server.url}
Whoever has the token can run code with your access to files. Ctrl-C stops the server and its kernels.`);
  if (!server.loopbackOnly) {
    console.error('Other machines can reach this address, and nothing is encrypted, not even the token.');
  }
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
}
