// The HTTP side of `dtor serve`.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { type AddressInfo, isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { checkHost, checkOrigin, checkToken, toHostName, toOrigin } from './access.ts';
import { DEFAULT_LIMITS, type ServerOptions } from './options.ts';
import { Refusal } from './refusal.ts';
import { Registry } from './registry.ts';
import { findRoute, json, type Reply, ROUTES } from './routes.ts';
import { BINARY_PROTOCOL } from './websocket-wire.ts';

const MOST_BODY_BYTES = 1_000_000;
const PING_MILLISECONDS = 30_000;
const PREFLIGHT = {
  'Access-Control-Allow-Methods': 'GET, POST, PATCH, DELETE',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type, Cache-Control, Pragma, X-XSRFToken',
};

export interface RunningServer {
  url: string;
  token: string;
  loopbackOnly: boolean;
  close(): Promise<void>;
}

function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MOST_BODY_BYTES) reject(new Refusal(413, `A request body may have ${MOST_BODY_BYTES} bytes at most`));
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks).toString()));
    request.on('error', reject);
  });
}

function parseBody(text: string): JsonObject {
  let body: unknown;
  try {
    body = JSON.parse(text || '{}');
  } catch {
    throw new Refusal(400, 'The request body is not JSON');
  }
  if (!isJsonObject(body)) throw new Refusal(400, 'The request body must be a JSON object');
  return body;
}

/** Drops a peer that vanished without closing, so that its messages are kept for its return. */
function watchPulse(socket: WebSocket): void {
  let answered = true;
  const timer = setInterval(() => {
    if (answered) socket.ping();
    else socket.terminate();
    answered = false;
  }, PING_MILLISECONDS);
  socket.on('pong', () => {
    answered = true;
  });
  socket.on('close', () => clearInterval(timer));
}

class KernelServer {
  private readonly options: ServerOptions;
  private readonly registry: Registry;
  private readonly sockets: WebSocketServer;
  private readonly http = createServer((request, response) => void this.respond(request, response));

  constructor(options: ServerOptions) {
    this.options = options;
    this.registry = new Registry(options);
    this.sockets = new WebSocketServer({
      noServer: true,
      maxPayload: options.maxMessageBytes,
      handleProtocols: (offered) => offered.has(BINARY_PROTOCOL) && BINARY_PROTOCOL,
    });
    this.http.on('upgrade', (request, socket, head) => this.upgrade(request, socket, head));
  }

  async listen(): Promise<RunningServer> {
    await once(this.http.listen(this.options.port, this.options.ip), 'listening');
    const { address, port } = this.http.address() as AddressInfo;
    const host = ['0.0.0.0', '::'].includes(address) ? 'localhost' : address;
    return {
      url: `http://${host.includes(':') ? `[${host}]` : host}:${port}`,
      token: this.options.token,
      loopbackOnly: address === '::1' || address.startsWith('127.'),
      close: () => this.close(),
    };
  }

  private async close(): Promise<void> {
    this.http.close();
    this.http.closeAllConnections();
    await Promise.all([...this.registry.kernels.values()].map((kernel) => kernel.end()));
    for (const socket of this.sockets.clients) socket.terminate();
  }

  /**
   * An unknown path is a 404 even without the token: VS Code takes any other refusal of /tree for a password prompt.
   */
  private admit(request: IncomingMessage): { url: URL; pattern: string; params: string[] } {
    checkHost(request, this.options);
    checkOrigin(request, this.options);
    if (!request.url?.startsWith('/')) throw new Refusal(400, 'The request needs a path');
    const url = new URL(`http://localhost${request.url}`);
    const route = findRoute(url.pathname);
    // A browser's preflight carries no credentials, and gets nothing but headers.
    if (request.method !== 'OPTIONS' || request.headers.upgrade) checkToken(request, url, this.options);
    return { url, ...route };
  }

  private async answer(request: IncomingMessage): Promise<Reply> {
    const { pattern, params } = this.admit(request);
    if (request.method === 'OPTIONS') return { status: 204, headers: PREFLIGHT };
    const handler = ROUTES[pattern][request.method ?? ''];
    if (!handler) throw new Refusal(405, `${request.method} is not allowed here`);
    return handler(this.registry, params, parseBody(await readBody(request)));
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const reply = await this.answer(request).catch((error: Error) => this.refuse(error));
    const { origin } = request.headers;
    if (origin && this.options.allowOrigin.includes(origin)) response.setHeader('Access-Control-Allow-Origin', origin);
    response.writeHead(reply.status, {
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      ...reply.headers,
    });
    response.end(reply.body);
  }

  private upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    try {
      const { url, pattern, params } = this.admit(request);
      if (!pattern.endsWith('/channels')) throw new Refusal(404, 'There is no WebSocket here');
      const kernel = this.registry.kernel(params[0]);
      kernel.checkRoomForClient();
      this.sockets.handleUpgrade(request, socket, head, (webSocket) => {
        watchPulse(webSocket);
        kernel.connect(webSocket, url.searchParams.get('session_id') || crypto.randomUUID());
      });
    } catch (error) {
      const { status, body = '' } = this.refuse(error as Error);
      const headers =
        'Connection: close\r\nContent-Type: application/json\r\nContent-Length: ' + `${Buffer.byteLength(body)}`;
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body.toString()}`, () =>
        socket.destroy(),
      );
    }
  }

  private refuse(error: Error): Reply {
    const status = error instanceof Refusal ? error.status : 500;
    if (status !== 404) this.options.log(`Refused a request with ${status}: ${error.message}`);
    return json({ message: error.message, reason: STATUS_CODES[status] }, status);
  }
}

/** By default on a free port of the loopback interface, with a random token. */
export function startServer(given: Partial<ServerOptions> = {}): Promise<RunningServer> {
  const token = given.token ?? randomBytes(24).toString('hex');
  if (!/^[!-~]+$/.test(token)) throw new Error('The token must be printable ASCII without spaces, and cannot be empty');
  if (given.ip !== undefined && given.ip !== 'localhost' && isIP(given.ip) === 0) {
    throw new Error(`"${given.ip}" is no IP address. Write one like 127.0.0.1`);
  }
  const allowOrigin = (given.allowOrigin ?? []).map(toOrigin);
  const allowHost = (given.allowHost ?? []).map(toHostName);
  const defaults = { ...DEFAULT_LIMITS, ip: '127.0.0.1', port: 0, log(): void {} };
  return new KernelServer({ ...defaults, ...given, token, allowOrigin, allowHost }).listen();
}
