// One interface to a kernel, over ZeroMQ through jupyter_client or over a WebSocket through @jupyterlab/services.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import services from '@jupyterlab/services';
import { WebSocket } from 'ws';
import { pythonBeside } from '../../tools/support/programs.mjs';
import { jupyterHome } from './jupyter-home.ts';
import { root, scratchFolder } from './paths.ts';
import { Running, until } from './processes.ts';
import type { Server } from './server.ts';

export interface Exchange {
  reply: any;
  /** Everything on iopub, from `busy` to `idle`. */
  published: any[];
  stdout: string;
  /** The text of the cell's result. */
  result: string | undefined;
}

export abstract class KernelClient {
  readonly received: any[] = [];

  /** Returns the message's id. */
  abstract send(channel: string, type: string, content: object): string;
  abstract answer(value: string): void;
  abstract interrupt(): Promise<void>;
  abstract restart(): Promise<void>;
  abstract stop(): Promise<void>;

  childrenOf(id: string): any[] {
    return this.received.filter((message) => message.parent_header.msg_id === id);
  }

  waitFor(id: string, type: string): Promise<any> {
    return until(() => this.childrenOf(id).find((message) => message.header.msg_type === type));
  }

  async finish(id: string): Promise<Exchange> {
    const reply = await until(() =>
      this.childrenOf(id).find(({ channel }) => channel === 'shell' || channel === 'control'),
    );
    await until(() => this.childrenOf(id).some(({ content }) => content.execution_state === 'idle'));
    const published = this.childrenOf(id).filter(({ channel }) => channel === 'iopub');
    return {
      reply: reply.content,
      published,
      stdout: published.map(({ content }) => (content.name === 'stdout' ? content.text : '')).join(''),
      result: published.find(({ header }) => header.msg_type === 'execute_result')?.content.data['text/plain'],
    };
  }

  request(type: string, content: object = {}, channel = 'shell'): Promise<Exchange> {
    return this.finish(this.send(channel, type, content));
  }

  start(code: string, options: object = {}): string {
    return this.send('shell', 'execute_request', {
      code,
      silent: false,
      allow_stdin: true,
      stop_on_error: true,
      ...options,
    });
  }

  execute(code: string, options?: object): Promise<Exchange> {
    return this.finish(this.start(code, options));
  }
}

export class ZeroMQClient extends KernelClient {
  readonly folder = scratchFolder();
  readonly bridge: Running;
  pid = 0;
  private readonly reports: any[] = [];

  private constructor(jupyter: string, env: object, transport: string) {
    super();
    const args = [join(root, 'test/support/jupyter-bridge.py'), transport];
    this.bridge = new Running(pythonBeside(jupyter), args, { cwd: this.folder, env: { ...jupyterHome(), ...env } });
    createInterface(this.bridge.child.stdout!).on('line', (line) => {
      const value = JSON.parse(line);
      (value.done ? this.reports : this.received).push(value);
    });
  }

  static async start(jupyter: string, env = {}, transport = 'tcp'): Promise<ZeroMQClient> {
    const client = new ZeroMQClient(jupyter, env, transport);
    client.pid = (await client.report()).pid;
    return client;
  }

  command(command: object): void {
    this.bridge.child.stdin!.write(`${JSON.stringify(command)}\n`);
  }

  report(): Promise<any> {
    return until(() => {
      if (this.bridge.child.exitCode !== null) throw new Error(this.bridge.stderr);
      return this.reports.shift();
    });
  }

  send(channel: string, type: string, content: object): string {
    const id = randomUUID();
    this.command({ do: 'send', channel, type, content, id });
    return id;
  }

  answer(value: string): void {
    this.send('stdin', 'input_reply', { value });
  }

  async interrupt(): Promise<void> {
    this.command({ do: 'interrupt' });
  }

  async restart(): Promise<void> {
    const welcomes = () => this.received.filter(({ header }) => header.msg_type === 'iopub_welcome').length;
    const before = welcomes();
    this.command({ do: 'restart' });
    await this.report();
    await until(() => welcomes() > before);
  }

  async stop(): Promise<void> {
    this.bridge.child.stdin!.end();
    await this.bridge.finished;
  }
}

/** A socket that offers no subprotocol, and so gets JSON frames. */
class JsonWebSocket extends WebSocket {
  constructor(url: string) {
    super(url);
  }
}

export class WebSocketClient extends KernelClient {
  readonly connection: services.Kernel.IKernelConnection;

  private constructor(connection: services.Kernel.IKernelConnection) {
    super();
    this.connection = connection;
    connection.anyMessage.connect((_, { msg, direction }) => direction === 'recv' && this.received.push(msg));
  }

  /** Starts a kernel, or joins the one with this id. */
  static async start(server: Server, format: 'json' | 'binary' = 'binary', id?: string): Promise<WebSocketClient> {
    console.debug = () => {};
    const socketClass: any = format === 'json' ? JsonWebSocket : WebSocket;
    const serverSettings = services.ServerConnection.makeSettings({
      baseUrl: server.url,
      token: server.token,
      WebSocket: socketClass,
    });
    const model = id ? { id, name: 'dtor' } : await services.KernelAPI.startNew({ name: 'dtor' }, serverSettings);
    const client = new WebSocketClient(new services.KernelConnection({ model, serverSettings }));
    await client.connection.info;
    return client;
  }

  send(channel: string, msgType: string, content: object): string {
    const message: any = services.KernelMessage.createMessage({
      channel,
      msgType,
      content,
      session: this.connection.clientId,
    } as any);
    const future =
      channel === 'control'
        ? this.connection.sendControlMessage(message, true)
        : this.connection.sendShellMessage(message, true);
    future.done.catch(() => {});
    return message.header.msg_id;
  }

  answer(value: string): void {
    const question = this.received.findLast(({ channel }) => channel === 'stdin');
    this.connection.sendInputReply({ status: 'ok', value }, question.header);
  }

  interrupt(): Promise<void> {
    return this.connection.interrupt();
  }

  restart(): Promise<void> {
    return this.connection.restart();
  }

  async stop(): Promise<void> {
    this.connection.dispose();
  }
}
