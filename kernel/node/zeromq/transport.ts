import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as ZeroMQ from 'zeromq';
import type { ProcessSupervisor } from '../worker/supervisor.ts';
import { Dispatcher, type Transport } from '../../jupyter/dispatcher.ts';
import { type Channel, isJsonObject, type JsonObject, type Message } from '../../jupyter/messages.ts';
import { type Frame, Wire } from './wire.ts';

const SOCKET_NAMES = ['iopub', 'stdin', 'control', 'shell', 'hb'] as const;
const SUBSCRIBE = 1;
const CURVE_KEYS = ['curve_publickey', 'curve_secretkey'];
const Z85_KEY = /^[0-9a-zA-Z.\-:+=^!/*?&<>()[\]{}@%$#]{40}$/;

interface Connection extends JsonObject {
  ip: string;
  transport?: string;
  key?: string;
  signature_scheme?: string;
  curve_publickey?: string | null;
  curve_secretkey?: string | null;
}

/** A file with either key asks for encryption, and must not be served without it. */
function checkCurveKeys(connection: JsonObject): void {
  if (CURVE_KEYS.every((name) => (connection[name] ?? null) === null)) return;
  const broken = CURVE_KEYS.find((name) => typeof connection[name] !== 'string' || !Z85_KEY.test(connection[name]));
  if (broken) throw new Error(`it asks for encryption, but its "${broken}" is not 40 characters of Z85`);
}

function encryptionOptions({ curve_publickey: curvePublicKey, curve_secretkey: curveSecretKey }: Connection): object {
  if (!curveSecretKey) return {};
  if (!loadZeroMQ().capability.curve) {
    throw new Error("The connection file asks for CurveZMQ encryption, which ZeroMQ's binary for this system lacks");
  }
  return { curveServer: true, curvePublicKey, curveSecretKey };
}

function readConnectionFile(path: string): Connection {
  try {
    const connection: unknown = JSON.parse(readFileSync(path, 'utf8'));
    if (!isJsonObject(connection) || typeof connection.ip !== 'string') throw new Error('it has no "ip"');
    const missing = SOCKET_NAMES.find((name) => !Number.isInteger(connection[`${name}_port`]));
    if (missing) throw new Error(`it has no "${missing}_port"`);
    checkCurveKeys(connection);
    return connection as Connection;
  } catch (error) {
    throw new Error(`Cannot use the connection file ${path}: ${(error as Error).message}`);
  }
}

function address({ transport, ip }: Connection, port: number): string {
  if (transport === 'ipc') return `ipc://${ip}-${port}`;
  if (ip === 'localhost') return `tcp://127.0.0.1:${port}`;
  return `tcp://${ip.includes(':') ? `[${ip}]` : ip}:${port}`;
}

function loadZeroMQ(): typeof ZeroMQ {
  try {
    return createRequire(import.meta.url)('zeromq') as typeof ZeroMQ;
  } catch (error) {
    throw new Error(
      [
        `ZeroMQ's binary could not be loaded on this system: ${(error as Error).message.split('\n')[0]}`,
        '`dtor serve` runs the same kernel over WebSockets and needs no binary. ' +
          'Give the URL that it prints to VS Code,',
        'or to `jupyter lab --gateway-url`.',
      ].join('\n'),
    );
  }
}

class ZeroMQTransport implements Transport<Buffer[]> {
  private readonly connection: Connection;
  private readonly wire: Wire;
  private readonly sockets: Record<Channel | 'hb', ZeroMQ.Router | ZeroMQ.XPublisher>;
  /** A socket refuses overlapping sends, so each waits for the one before. */
  private readonly lastSends = new Map<string, Promise<void>>();

  constructor(connection: Connection) {
    const { Router, XPublisher } = loadZeroMQ();
    const ipv6 = connection.ip.includes(':');
    // With a high-water mark, a slow reader would lose messages. The limits on a cell's output bound the queue instead.
    const options = { sendHighWaterMark: 0, linger: 1000, ipv6, ...encryptionOptions(connection) };
    // A client that reconnects keeps its identity, and takes over from its old connection.
    const router = (): ZeroMQ.Router => new Router({ ...options, handover: true });
    const iopub = new XPublisher({ ...options, verbosity: 'allSubs' });
    this.sockets = { shell: router(), control: router(), stdin: router(), hb: router(), iopub };
    this.connection = connection;
    this.wire = new Wire(connection.signature_scheme ?? 'hmac-sha256', connection.key ?? '');
  }

  async bind(): Promise<void> {
    await Promise.all(
      SOCKET_NAMES.map(async (name) => {
        const where = address(this.connection, this.connection[`${name}_port`] as number);
        await this.sockets[name].bind(where).catch((error: Error) => {
          throw new Error(`Cannot listen on ${where}: ${error.message}`);
        });
      }),
    );
  }

  async serve(dispatcher: Dispatcher<Buffer[]>): Promise<void> {
    const channels = (['shell', 'control', 'stdin'] as const).map((channel) =>
      this.listen(channel, (frames) => {
        const { message, identities } = this.wire.decode(channel, frames);
        dispatcher.receive(message, identities);
      }),
    );
    const heartbeat = this.listen('hb', (frames) => this.enqueue('hb', frames));
    const welcomes = this.listen('iopub', ([event]) => {
      if (event[0] !== SUBSCRIBE) return;
      const topic = event.subarray(1);
      this.send(dispatcher.messages.create('iopub', 'iopub_welcome', { subscription: topic.toString() }), [topic]);
    });
    await Promise.all([...channels, heartbeat, welcomes]);
  }

  send(message: Message, identities: Frame[]): void {
    this.enqueue(message.channel, this.wire.encode(message, identities));
  }

  publish(message: Message): void {
    this.send(message, [message.header.msg_type]);
  }

  async flush(): Promise<void> {
    await Promise.all(this.lastSends.values());
    // ZeroMQ's own thread does the writing, and does not say when it is done.
    await sleep(50);
  }

  private enqueue(name: Channel | 'hb', frames: Frame[]): void {
    const sent = (this.lastSends.get(name) ?? Promise.resolve()).then(() => this.sockets[name].send(frames));
    this.lastSends.set(
      name,
      sent.catch((error: Error) => console.error(`dtor: could not send on ${name}: ${error.message}`)),
    );
  }

  private async listen(name: Channel | 'hb', handle: (frames: Buffer[]) => void): Promise<void> {
    for await (const frames of this.sockets[name]) {
      try {
        handle(frames);
      } catch (error) {
        console.error(`dtor: dropped a message on ${name}: ${(error as Error).message}`);
      }
    }
  }
}

/** Serves the session on the sockets that a connection file names, until a client shuts the kernel down. */
export async function serveOverZeroMQ(session: ProcessSupervisor, connectionFile: string): Promise<void> {
  const transport = new ZeroMQTransport(readConnectionFile(connectionFile));
  await transport.bind();
  await transport.serve(new Dispatcher<Buffer[]>(session, transport));
}
