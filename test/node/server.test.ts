import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { WebSocketClient } from '../support/kernel-client.ts';
import { until } from '../support/processes.ts';
import { type Server, startServer } from '../support/server.ts';

async function serve(...args: string[]): Promise<Server> {
  const server = await startServer(args);
  onTestFinished(server.stop);
  return server;
}

async function connect(server: Server, format?: 'json' | 'binary', id?: string): Promise<WebSocketClient> {
  const client = await WebSocketClient.start(server, format, id);
  onTestFinished(() => client.stop());
  return client;
}

async function openSocket(server: Server, id: string, session = '', protocols: string[] = []) {
  const query = `token=${server.token}&session_id=${session}`;
  const url = `${server.url.replace('http', 'ws')}/api/kernels/${id}/channels?${query}`;
  const socket = new WebSocket(url, protocols);
  const frames: Buffer[] = [];
  socket.on('message', (frame: Buffer) => frames.push(frame));
  await once(socket, 'open');
  return { socket, messages: () => frames.map((frame) => JSON.parse(frame.toString())) };
}

it('describes its kernel and serves its logos', async () => {
  const server = await serve();
  const { json } = await server.api('GET', '/api/kernelspecs');
  expect(json).toMatchObject({ default: 'dtor', kernelspecs: { dtor: { spec: { language: 'php' } } } });
  expect((await server.api('GET', json.kernelspecs.dtor.resources['logo-64x64'])).status).toBe(200);
  expect((await server.api('GET', '/kernelspecs/dtor/kernel.json')).status).toBe(404);
  expect((await server.api('GET', '/api/kernelspecs/python3')).status).toBe(404);
});

it("ties a session to a kernel that runs in its notebook's folder", async () => {
  const server = await serve();
  mkdirSync(join(server.folder, 'lessons'));
  writeFileSync(join(server.folder, 'lessons', 'data.txt'), 'found');
  const request = { path: 'lessons/a.ipynb', type: 'notebook', name: 'a', kernel: { name: 'dtor' } };
  const { status, json: session } = await server.api('POST', '/api/sessions', request);
  expect(status).toBe(201);
  expect((await server.api('POST', '/api/sessions', request)).json.id).toBe(session.id);
  const client = await connect(server, 'binary', session.kernel.id);
  expect((await client.execute('echo file_get_contents("data.txt");')).stdout).toBe('found');
  await client.stop();

  const { json: changed } = await server.api('PATCH', `/api/sessions/${session.id}`, {
    path: 'b.ipynb',
    kernel: { name: 'dtor' },
  });
  expect(changed).toMatchObject({ path: 'b.ipynb', name: 'a' });
  expect((await server.api('GET', '/api/kernels')).json).toMatchObject([{ id: changed.kernel.id }]);
  expect((await server.api('DELETE', `/api/sessions/${session.id}`)).status).toBe(204);
  expect((await server.api('GET', '/api/kernels')).json).toEqual([]);
});

it('says what is wrong with a request', async () => {
  const server = await serve('--max-kernels', '1');
  const start = (body: unknown) => server.api('POST', '/api/kernels', body);
  expect(await start({ name: 'python3' })).toMatchObject({
    status: 404,
    json: { message: expect.stringContaining('python3') },
  });
  expect((await start([])).status).toBe(400);
  expect((await start({ name: 7 })).status).toBe(400);
  expect((await start({ name: 'x'.repeat(2_000_000) })).status).toBe(413);
  expect((await server.api('PUT', '/api/kernels')).status).toBe(405);
  expect((await server.api('POST', '/api/sessions', {})).status).toBe(400);
  expect((await server.api('POST', '/api/kernels/none/restart')).status).toBe(404);
  expect((await start({})).status).toBe(201);
  expect(await start({})).toMatchObject({ status: 503, json: { message: expect.stringContaining('--max-kernels') } });
});

it('shows all clients of a kernel the output, and only the sender the reply', async () => {
  const server = await serve();
  const first = await connect(server, 'binary');
  const second = await connect(server, 'json', first.connection.id);
  const id = first.start('$shared = 3; echo "hello";');
  await first.finish(id);
  expect((await second.execute('$shared')).result).toBe('3');
  expect(second.childrenOf(id).map(({ header }) => header.msg_type)).toEqual([
    'status',
    'execute_input',
    'stream',
    'status',
  ]);
  expect((await server.api('GET', `/api/kernels/${first.connection.id}`)).json).toMatchObject({
    connections: 2,
    execution_state: 'idle',
  });
});

it('gives a client that reconnects what it missed', async () => {
  const server = await serve();
  const watcher = await connect(server);
  const kernelId = watcher.connection.id;
  const blocker = watcher.start('readline("? ");');
  await watcher.waitFor(blocker, 'input_request');
  const before = await openSocket(server, kernelId, 'roamer');
  before.socket.send(
    JSON.stringify({
      channel: 'shell',
      header: { msg_id: 'm', msg_type: 'execute_request' },
      content: { code: 'echo "missed";' },
    }),
  );
  before.socket.close();
  await once(before.socket, 'close');
  watcher.answer('go on');
  await until(() => watcher.childrenOf('m').length === 4);

  const after = await openSocket(server, kernelId, 'roamer');
  const replayed = () =>
    after
      .messages()
      .filter((message) => message.parent_header.msg_id === 'm')
      .map((message) => message.msg_type);
  await expect.poll(replayed).toEqual(['status', 'execute_input', 'stream', 'execute_reply', 'status']);
});

it('closes only the connection that sent a broken or oversized frame', async () => {
  const server = await serve('--max-message-bytes', '10000');
  const client = await connect(server);
  await client.execute('$kept = 1;');
  const binary = ['v1.kernel.websocket.jupyter.org'];
  const cases: [string[], string | Buffer, number][] = [
    [[], '{', 1007],
    [[], 'null', 1007],
    [[], '{"channel": "shell", "header": {}}', 1007],
    [[], Buffer.alloc(3), 1007],
    [binary, Buffer.alloc(40, 0xff), 1007],
    [binary, '{}', 1007],
    [[], 'x'.repeat(10_001), 1009],
  ];
  for (const [protocols, frame, code] of cases) {
    const { socket } = await openSocket(server, client.connection.id, '', protocols);
    socket.send(frame);
    expect((await once(socket, 'close'))[0]).toBe(code);
  }
  expect((await client.execute('$kept')).result).toBe('1');
});

it('ends an idle kernel once its last client has left', async () => {
  const server = await serve('--idle-timeout', '2');
  const client = await connect(server);
  const { json: abandoned } = await server.api('POST', '/api/kernels');
  await server.process.printed(new RegExp(`${abandoned.id}: ended`));
  expect((await client.execute('1 + 1')).result).toBe('2');
  await client.stop();
  await expect.poll(async () => (await server.api('GET', '/api/kernels')).json).toEqual([]);
});

it('runs 30 kernels at once and loses no message, while one loops and another is killed', async () => {
  const server = await serve();
  const [looping, doomed, ...others] = await Promise.all(
    Array.from({ length: 30 }, (_, n) => connect(server, n % 2 ? 'json' : 'binary')),
  );
  const loop = looping.start('echo "started"; while (true) {}');
  await looping.waitFor(loop, 'stream');
  await Promise.all(others.map((client, n) => client.execute(`$mine = ${n};`)));

  const rows = others.map((client) => Array.from({ length: 20 }, (_, cell) => client.start(`echo "$mine:${cell}";`)));
  const [, pid] = await server.process.printed(new RegExp(`${doomed.connection.id}: started as process (\\d+)`));
  process.kill(Number(pid), 'SIGKILL');

  for (const [n, client] of others.entries()) {
    for (const [cell, id] of rows[n].entries()) {
      expect(await client.finish(id)).toMatchObject({
        stdout: `${n}:${cell}`,
        reply: { status: 'ok', execution_count: cell + 2 },
      });
      expect(client.childrenOf(id)).toHaveLength(5);
    }
  }
  await until(() => doomed.received.some(({ content }) => content.execution_state === 'restarting'));
  await until(() => doomed.connection.connectionStatus === 'connected' && doomed.connection.status === 'idle');
  expect((await doomed.execute('1 + 1')).result).toBe('2');
  await looping.interrupt();
  expect((await looping.finish(loop)).reply.status).toBe('error');
});

it('takes its kernels with it when it is killed', async () => {
  const server = await serve();
  const client = await connect(server);
  await client.waitFor(client.start('echo "started"; while (true) {}'), 'stream');
  await client.stop();
  server.process.child.kill('SIGKILL');
  // Kernels share the server's stderr, which closes only when all are gone.
  expect((await server.process.finished).status).toBeNull();
});
