// A kernel as the server sees it: a process that can be replaced, and the clients that share it.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { WebSocket } from 'ws';
import { packagePath } from '../installation.ts';
import { KERNEL_NAME, kernelspec } from '../kernelspec.ts';
import { type JsonObject, type Message, MessageFactory } from '../../jupyter/messages.ts';
import { Client } from './client.ts';
import type { Envelope } from './kernel-process.ts';
import type { ServerOptions } from './options.ts';
import { Refusal } from './refusal.ts';
import { decodeFrame } from './websocket-wire.ts';

const MOST_CONNECTIONS = 64;
const MOST_ABSENT_CLIENTS = 8;
const MOST_FAILED_STARTS = 3;
/** Time for a page to be loaded again, and to find the cell still stopped. */
const DEBUGGER_GRACE_MILLISECONDS = 5000;
const INVALID_FRAME = 1007;

export class HostedKernel {
  readonly id = crypto.randomUUID();
  private readonly folder: string;
  private readonly options: ServerOptions;
  private readonly onEnd: () => void;
  private readonly messages = new MessageFactory();
  private readonly clients = new Map<string, Client>();
  private process: ChildProcess | null = null;
  private state = 'starting';
  private lastActivity = new Date();
  private failedStarts = 0;
  /** Set once a client has asked the process to end. */
  private shutdown: { restart: boolean } | null = null;
  private debuggerTimer?: NodeJS.Timeout;
  private idleTimer?: NodeJS.Timeout;

  constructor(folder: string, options: ServerOptions, onEnd: () => void) {
    this.folder = folder;
    this.options = options;
    this.onEnd = onEnd;
    if (options.idleTimeout > 0) this.idleTimer = setTimeout(() => this.endIfAbandoned(), options.idleTimeout * 1000);
    this.launch();
  }

  model(): JsonObject {
    const last_activity = this.lastActivity.toISOString();
    return {
      id: this.id,
      name: KERNEL_NAME,
      last_activity,
      execution_state: this.state,
      connections: this.connections(),
    };
  }

  checkRoomForClient(): void {
    if (this.connections() >= MOST_CONNECTIONS) {
      throw new Refusal(503, `This kernel already has ${MOST_CONNECTIONS} connections`);
    }
  }

  connect(socket: WebSocket, clientId: string): void {
    const client = this.clients.get(clientId) ?? new Client();
    this.clients.set(clientId, client);
    client.attach(socket);
    this.touch();
    socket.on('message', (frame: Buffer, isBinary) => {
      try {
        const message = decodeFrame(frame, isBinary, socket.protocol);
        client.hasDebugged ||= message.header.msg_type === 'debug_request' && message.content.command !== 'debugInfo';
        this.forward(message, clientId);
      } catch (error) {
        this.log(`closed a connection for a broken message: ${(error as Error).message}`);
        socket.close(INVALID_FRAME, 'Not a valid Jupyter message');
      }
    });
    socket.on('error', (error) => this.log(`closed a connection: ${error.message}`));
    socket.on('close', () => {
      if (client.socket === socket) this.markAbsent(clientId, client);
    });
  }

  interrupt(): void {
    this.forward(this.messages.create('control', 'interrupt_request', {}), this.id);
  }

  async restart(): Promise<void> {
    const killed = this.kill();
    this.launch();
    await killed;
  }

  async end(): Promise<void> {
    clearTimeout(this.debuggerTimer);
    clearTimeout(this.idleTimer);
    this.idleTimer = undefined;
    this.onEnd();
    for (const { socket } of this.clients.values()) socket?.close(1000, 'The kernel has ended');
    this.log('ended');
    await this.kill();
  }

  private launch(): void {
    const env = { ...process.env, ...(kernelspec().env as NodeJS.ProcessEnv), DTOR_TOKEN: undefined };
    const child = fork(packagePath('dist/kernel-process.js'), {
      cwd: this.folder,
      env,
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.process = child;
    this.state = 'starting';
    this.shutdown = null;
    child.on('message', (envelope: Envelope) => this.process === child && this.receive(envelope));
    child.on('error', (error) => this.log(error.message));
    child.on('close', (status, signal) => this.process === child && this.recover(signal ?? `status ${status}`));
    this.log(`started as process ${child.pid}`);
  }

  private async kill(): Promise<void> {
    const child = this.process;
    this.process = null;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  private recover(cause: string): void {
    if (this.shutdown) return this.shutdown.restart ? this.launch() : void this.end();
    this.failedStarts = this.state === 'starting' ? this.failedStarts + 1 : 0;
    const state = this.failedStarts < MOST_FAILED_STARTS ? 'restarting' : 'dead';
    this.log(`died (${cause}) and is ${state}`);
    this.receive({ message: this.messages.create('iopub', 'status', { execution_state: state }) });
    if (state === 'dead') void this.end();
    else this.launch();
  }

  private forward(message: Message, client: string): void {
    this.touch();
    // A send fails only to a process that has died, and recover() tells the clients of that.
    this.process?.send({ message, client } satisfies Envelope, () => {});
  }

  private receive({ message, client }: Envelope): void {
    const { header, parent_header: parent, content } = message;
    this.touch();
    // An interrupt or kernel_info on the control channel ends in `idle` even while a cell runs.
    if (header.msg_type === 'status' && (parent.msg_type ?? 'execute_request') === 'execute_request') {
      this.state = content.execution_state as string;
    }
    if (header.msg_type === 'shutdown_reply') this.shutdown = { restart: content.restart === true };
    if (client !== undefined) this.clients.get(client)?.deliver(message);
    else for (const each of this.clients.values()) each.deliver(message);
  }

  private markAbsent(clientId: string, client: Client): void {
    client.socket = null;
    this.touch();
    // Moving it to the end keeps absent clients in the order in which they left.
    this.clients.delete(clientId);
    this.clients.set(clientId, client);
    const absent = [...this.clients].filter(([, each]) => each.socket === null);
    if (absent.length > MOST_ABSENT_CLIENTS) this.clients.delete(absent[0][0]);
    if (!client.hasDebugged) return;
    clearTimeout(this.debuggerTimer);
    this.debuggerTimer = setTimeout(() => this.detachIfAbandoned(), DEBUGGER_GRACE_MILLISECONDS).unref();
  }

  /** A cell must not wait for a debugger whose tab has been closed. */
  private detachIfAbandoned(): void {
    if ([...this.clients.values()].some(({ socket, hasDebugged }) => socket !== null && hasDebugged)) return;
    const request = { type: 'request', seq: 0, command: 'disconnect' };
    this.forward(this.messages.create('control', 'debug_request', request), this.id);
  }

  private connections(): number {
    return [...this.clients.values()].filter((client) => client.socket !== null).length;
  }

  private touch(): void {
    this.lastActivity = new Date();
    this.idleTimer?.refresh();
  }

  private endIfAbandoned(): void {
    if (this.state !== 'idle' || this.connections() > 0) return;
    this.log(`was idle with no client for ${this.options.idleTimeout} s`);
    void this.end();
  }

  private log(text: string): void {
    this.options.log(`Kernel ${this.id}: ${text}`);
  }
}
