// The steps of docs/server.md, with real nginx on the loopback interface.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { freePort } from '../../tools/support/jupyterlab.mjs';
import { pythonBeside } from '../../tools/support/programs.mjs';
import { emptyJupyterHome } from '../support/jupyter-home.ts';
import { WebSocketClient } from '../support/kernel-client.ts';
import { describeWith } from '../support/needs.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { run, Running } from '../support/processes.ts';
import { type Server, startServer } from '../support/server.ts';

const NAME = 'dtor.example.org';
const manual = readFileSync(join(root, 'docs/server.md'), 'utf8');

describeWith(['nginx', 'jupyter'], 'dtor serve behind a proxy with TLS', (nginx, jupyter) => {
  let server: Server;
  let proxy: Running;
  let port: number;
  let certificate: string;

  beforeAll(async () => {
    const folder = scratchFolder();
    certificate = join(folder, 'cert.pem');
    await run(
      'openssl',
      [
        'req',
        '-x509',
        '-newkey',
        'rsa:2048',
        '-nodes',
        '-keyout',
        'key.pem',
        '-out',
        'cert.pem',
        '-subj',
        `/CN=${NAME}`,
        '-addext',
        `subjectAltName=DNS:${NAME},IP:127.0.0.1`,
      ],
      { cwd: folder },
    );
    server = await startServer(/^dtor serve --port 8888 (.*)/m.exec(manual)![1].split(' '));
    port = await freePort();
    const site = /```nginx\n([^]*?)```/
      .exec(manual)![1]
      .replace('443', `127.0.0.1:${port}`)
      .replaceAll('/etc/ssl/dtor/', '')
      .replace('http://127.0.0.1:8888', server.url);
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
    const settings = 'daemon off; pid nginx.pid; error_log stderr notice; events {}';
    writeFileSync(join(folder, 'nginx.conf'), `${settings} http { ${temporary.join(' ')} ${site} }`);
    proxy = new Running(nginx, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
    await proxy.printed(/start worker process/);
  });
  afterAll(() => Promise.all([proxy?.stop(), server?.stop()]));

  /** Connects to the loopback address, and says what a page of that name would. */
  const asPageOf = (name: string) => ({
    ca: readFileSync(certificate),
    servername: NAME,
    headers: { Host: `${name}:${port}`, Origin: `https://${name}:${port}` },
  });

  async function statusOf(path: string, name = NAME): Promise<number> {
    const [response] = await once(request(`https://127.0.0.1:${port}${path}`, asPageOf(name)).end(), 'response');
    return response.resume().statusCode;
  }

  it('answers under its name, on the socket too, and keeps its guards', async () => {
    const token = `?token=${server.token}`;
    expect([
      await statusOf(`/api${token}`),
      await statusOf('/api'),
      await statusOf(`/api${token}`, 'other.example.org'),
    ]).toEqual([200, 403, 403]);
    const { id } = (await server.api('POST', '/api/kernels', {})).json;
    const socket = new WebSocket(`wss://127.0.0.1:${port}/api/kernels/${id}/channels${token}`, asPageOf(NAME));
    onTestFinished(() => socket.close());
    await once(socket, 'open');
    socket.send(
      JSON.stringify({ channel: 'shell', header: { msg_id: 'a', msg_type: 'kernel_info_request' }, content: {} }),
    );
    expect(String((await once(socket, 'message'))[0])).toContain('"msg_type":"status"');
  });

  it("runs and interrupts a cell as the gateway of Jupyter's server", async () => {
    const front = { ...server, url: `http://127.0.0.1:${await freePort()}`, token: 'front' };
    const env = { ...emptyJupyterHome(), JUPYTER_GATEWAY_AUTH_TOKEN: server.token, SSL_CERT_FILE: certificate };
    const running = new Running(
      pythonBeside(jupyter),
      [
        '-m',
        'jupyter_server',
        '--allow-root',
        '--ip=127.0.0.1',
        `--port=${new URL(front.url).port}`,
        `--IdentityProvider.token=${front.token}`,
        '--ServerApp.jpserver_extensions=jupyterlab=False',
        `--gateway-url=https://127.0.0.1:${port}`,
      ],
      { cwd: scratchFolder(), env },
    );
    onTestFinished(async () => {
      await running.stop();
    });
    await running.printed(/Control-C/);
    const client = await WebSocketClient.start(front, 'json');
    onTestFinished(() => client.stop());
    const id = client.start('$kept = 42; echo "looping"; while (true) {}');
    await client.waitFor(id, 'stream');
    await client.interrupt();
    await client.finish(id);
    expect((await client.execute('$kept')).result).toBe('42');
  });
});
