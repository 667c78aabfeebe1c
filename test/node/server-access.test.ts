import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROUTES } from '../../kernel/node/server/routes.ts';
import { runDtor } from '../support/processes.ts';
import { type Server, startServer } from '../support/server.ts';

const FRIEND = 'https://friend.example';
const UPGRADE = {
  Connection: 'Upgrade',
  Upgrade: 'websocket',
  'Sec-WebSocket-Version': '13',
  'Sec-WebSocket-Key': `${'A'.repeat(22)}==`,
};

let server: Server;
let kernelId: string;
let authorized: { Authorization: string };

beforeAll(async () => {
  server = await startServer(['--allow-origin', FRIEND, '--allow-host', 'Kernels.example:8443']);
  kernelId = (await server.api('POST', '/api/kernels')).json.id;
  authorized = { Authorization: `token ${server.token}` };
});
afterAll(() => server.stop());

/** Host and Origin are only header text here: every request goes to the test's own server. */
async function ask(method: string, path: string, headers = {}) {
  const sent = request(server.url + path, { method, headers, agent: false }).end();
  const [response] = await Promise.race([once(sent, 'response'), once(sent, 'upgrade')]);
  response.socket.destroy();
  return { status: response.statusCode, headers: response.headers };
}

const doors: [string, string, object][] = [
  ...Object.entries(ROUTES).flatMap(([pattern, handlers]) =>
    Object.keys(handlers).map((method): any => [method, pattern, {}]),
  ),
  ['GET', '/api/kernels/*/channels', UPGRADE],
];

describe.each(doors)('%s %s %j', (method, pattern, headers) => {
  it('refuses a missing or wrong token, a foreign Origin and a foreign Host', async () => {
    const path = pattern.replaceAll('*', kernelId);
    const answers = await Promise.all([
      ask(method, path, headers),
      ask(method, `${path}?token=`, headers),
      ask(method, `${path}?token=${server.token}x`, headers),
      ask(method, path, { ...headers, Authorization: `token ${server.token.slice(1)}` }),
      ask(method, path, { ...headers, ...authorized, Origin: 'https://foreign.example' }),
      ask(method, path, { ...headers, ...authorized, Origin: 'http://127.0.0.1:1' }),
      ask(method, path, { ...headers, ...authorized, Origin: 'null' }),
      ask(method, path, { ...headers, ...authorized, Host: 'foreign.example' }),
    ]);
    expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 403));
    expect((await server.api('GET', '/api/kernels')).json).toMatchObject([{ id: kernelId }]);
  });
});

it('listens on loopback with a long random token', () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(server.token).toMatch(/^[0-9a-f]{48}$/);
});

it('admits the token in a header or the query, its own origin, and what flags allow', async () => {
  const extras = [{}, { Origin: server.url }, { Origin: FRIEND }, { Host: 'localhost:1' }, { Host: 'kernels.example' }];
  for (const extra of extras) {
    expect((await ask('GET', '/api/kernels', { ...authorized, ...extra })).status).toBe(200);
    expect(
      (await ask('GET', `/api/kernels/${kernelId}/channels?token=${server.token}`, { ...UPGRADE, ...extra })).status,
    ).toBe(101);
  }
});

it('answers the preflight of an allowed origin alone', async () => {
  const allowed = await ask('OPTIONS', '/api/kernels', { Origin: FRIEND });
  expect(allowed).toMatchObject({ status: 204, headers: { 'access-control-allow-origin': FRIEND } });
  expect((await ask('OPTIONS', '/api/kernels', { Origin: 'https://foreign.example' })).status).toBe(403);
});

it("gives VS Code's probe for a password page a 404", async () => {
  expect((await ask('GET', '/tree?')).status).toBe(404);
});

it.each([
  ['--token', 'empty'],
  ['--ip', 'no IP address'],
])('does not start with an empty %s', async (option, reason) => {
  expect(await runDtor(['serve', '--port', '0', option, ''])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(reason),
  });
});
