// The kernel's side of Jupyter's protocol. Transports feed it messages and carry off what it sends.
import type {
  CellListener,
  CellOutcome,
  CellOutput,
  CellPlace,
  RemoteSession,
  TimelineReport,
} from '../session/protocol.ts';
import { DebugAdapter } from './debug-adapter.ts';
import { type HistoryEntry, reportHistory, searchHistory } from './history.ts';
import { isJsonObject, type JsonObject, type Message, MessageFactory } from './messages.ts';
import { codeOf, complete, inspect, kernelInfo } from './queries.ts';

/**
 * "Run all" sends its cells in a row, and one can fail before the next has arrived. So a failure is reported only once
 * the row has paused this long: all of the row is then aborted, and nothing sent after seeing the failure is.
 */
const ROW_PAUSE_MILLISECONDS = 50;
const MOST_PAUSES = 20;

/** A route is whatever the transport needs to reach a request's sender. */
export interface Transport<Route> {
  send(message: Message, route: Route): void;
  publish(message: Message): void;
  /** Resolves once all that was sent has left. */
  flush(): Promise<unknown>;
}

interface Request<Route> {
  message: Message;
  route: Route;
  aborted?: boolean;
  replyMetadata?: JsonObject;
}

function errorContent(outcome: CellOutcome & { status: 'error' }): JsonObject {
  const traceback = outcome.traceback.length > 0 ? outcome.traceback : [`${outcome.name}: ${outcome.message}`];
  return { ename: outcome.name, evalue: outcome.message, traceback };
}

/** JupyterLab and VS Code name the cell, and dtor's extension lists those above it. */
function placeOf({ cellId, dtor }: JsonObject): CellPlace | undefined {
  if (typeof cellId !== 'string') return undefined;
  const above = isJsonObject(dtor) ? dtor.above : undefined;
  return Array.isArray(above) && above.every((id) => typeof id === 'string') ? { cellId, above } : { cellId };
}

export class Dispatcher<Route> {
  readonly messages = new MessageFactory();
  private readonly session: RemoteSession;
  private readonly transport: Transport<Route>;
  private readonly debugAdapter?: DebugAdapter;
  /** Shell requests, the running one first. */
  private readonly queue: Request<Route>[] = [];
  private readonly history: HistoryEntry[] = [];
  private executionCount = 0;
  private latestReport: TimelineReport | null = null;
  private awaitedInput: { id: string; answer(line: string | null): void } | null = null;

  constructor(session: RemoteSession, transport: Transport<Route>) {
    this.session = session;
    this.transport = transport;
    this.debugAdapter =
      session.debugger && new DebugAdapter(session.debugger, (event) => this.publish('debug_event', event));
  }

  receive(message: Message, route: Route): void {
    if (message.channel === 'stdin') this.receiveInput(message);
    else if (message.channel === 'control') void this.handle({ message, route });
    else if (this.queue.push({ message, route }) === 1) void this.workThroughQueue();
  }

  private async workThroughQueue(): Promise<void> {
    while (this.queue.length > 0) {
      await this.handle(this.queue[0]);
      this.queue.shift();
    }
  }

  private async handle(request: Request<Route>): Promise<void> {
    const { message, route } = request;
    const type = message.header.msg_type;
    this.publish('status', { execution_state: 'busy' }, message);
    const content = await this.answer(request).catch((error: Error): JsonObject => {
      console.error(`dtor: ${type} failed: ${error.message}`);
      const outcome = { status: 'error' as const, name: error.name, message: error.message, traceback: [] };
      return { status: 'error', ...errorContent(outcome) };
    });
    if (type.endsWith('_request')) {
      const replyType = type.replace(/request$/, 'reply');
      // Every execute_reply has the count, whatever its status.
      const count = type === 'execute_request' ? { execution_count: this.executionCount } : {};
      const reply = { status: 'ok', ...count, ...content };
      const metadata = request.replyMetadata ?? {};
      this.transport.send({ ...this.messages.create(message.channel, replyType, reply, message), metadata }, route);
    }
    this.publish('status', { execution_state: 'idle' }, message);
    if (type === 'shutdown_request') {
      await this.transport.flush();
      await this.session.shutDown();
    }
  }

  private async answer(request: Request<Route>): Promise<JsonObject> {
    const { message } = request;
    switch (message.header.msg_type) {
      case 'kernel_info_request':
        return kernelInfo(this.debugAdapter !== undefined);
      case 'debug_request':
        if (this.debugAdapter === undefined) throw new Error('This kernel has no debugger');
        return this.debugAdapter.answer(message.content);
      case 'interrupt_request':
        if (message.channel !== 'control') throw new Error('interrupt_request belongs on the control channel');
        this.session.interrupt();
        return {};
      case 'shutdown_request': {
        const content = { status: 'ok', restart: message.content.restart === true };
        this.publish('shutdown_reply', content, message);
        return content;
      }
      default:
        if (message.channel === 'shell') return this.answerOnShell(request);
        throw new Error(`dtor does not take ${message.header.msg_type} on the control channel`);
    }
  }

  private async answerOnShell(request: Request<Route>): Promise<JsonObject> {
    const { header, content } = request.message;
    switch (header.msg_type) {
      case 'execute_request':
        return request.aborted ? { status: 'aborted' } : this.execute(request);
      case 'complete_request':
        return complete(this.session, content);
      case 'inspect_request':
        return inspect(this.session, content);
      case 'is_complete_request':
        return this.session.isComplete(codeOf(content));
      case 'history_request':
        if (this.latestReport) {
          request.replyMetadata = { dtor: reportHistory(this.history, content, this.latestReport) };
        }
        return { history: searchHistory(this.history, content) };
      case 'comm_info_request':
        return { comms: {} };
      case 'comm_open':
        // The protocol's way of saying that there is no such target.
        this.publish('comm_close', { comm_id: content.comm_id, data: {} }, request.message);
        return {};
      case 'comm_msg':
      case 'comm_close':
        return {};
      default:
        throw new Error(`dtor does not take ${header.msg_type}`);
    }
  }

  private async execute(request: Request<Route>): Promise<JsonObject> {
    const { message } = request;
    const code = codeOf(message.content);
    const silent = message.content.silent === true;
    const stored = !silent && message.content.store_history !== false;
    const entry: HistoryEntry = { line: stored ? ++this.executionCount : this.executionCount, code, result: null };
    if (stored) this.history.push(entry);
    if (!silent) this.publish('execute_input', { code, execution_count: entry.line }, message);

    const listener: CellListener = {
      // JupyterLab and VS Code name the cell. A console in a terminal, or nbconvert, does not.
      inPage: 'cellId' in message.metadata,
      emit: (output) => silent || this.publishOutput(output, entry, message),
      readLine: (prompt, signal) => this.askForInput(prompt, signal, request),
    };
    const place = placeOf(message.metadata);
    const outcome = await this.runCell(code, entry.line, listener, place);
    if (place !== undefined && outcome.report !== undefined) {
      const { onlyLooked, hadEffects } = (this.latestReport = outcome.report);
      entry.run = { count: entry.line, cellId: place.cellId, onlyLooked, hadEffects };
      request.replyMetadata = { dtor: outcome.report };
    }
    if (outcome.status === 'ok') {
      return {
        execution_count: entry.line,
        payload:
          outcome.newText === undefined ? [] : [{ source: 'set_next_input', text: outcome.newText, replace: true }],
        user_expressions: await this.evaluate(message.content.user_expressions),
      };
    }
    if (!silent && message.content.stop_on_error !== false) await this.abortQueuedCells();
    if (!silent) this.publish('error', errorContent(outcome), message);
    return { status: 'error', execution_count: entry.line, ...errorContent(outcome) };
  }

  private runCell(code: string, cellNumber: number, listener: CellListener, place?: CellPlace): Promise<CellOutcome> {
    const run = (): Promise<CellOutcome> => this.session.execute(code, cellNumber, listener, place);
    return this.debugAdapter?.whileRunning(code, run) ?? run();
  }

  private publishOutput(output: CellOutput, entry: HistoryEntry, parent: Message): void {
    if (output.kind === 'stream') return this.publish('stream', { name: output.name, text: output.text }, parent);
    const bundle = { data: output.data, metadata: output.metadata ?? {} };
    if (output.kind === 'display') return this.publish('display_data', bundle, parent);
    const text = output.data['text/plain'];
    entry.result = typeof text === 'string' ? text : null;
    this.publish('execute_result', { ...bundle, execution_count: entry.line }, parent);
  }

  private async evaluate(expressions: unknown): Promise<JsonObject> {
    const results = new Map<string, JsonObject>();
    for (const [name, code] of Object.entries(isJsonObject(expressions) ? expressions : {})) {
      let data = {};
      const outcome = await this.runCell(String(code), this.executionCount, {
        emit(output) {
          if (output.kind === 'result') data = output.data;
        },
        readLine: () => Promise.resolve(null),
      });
      results.set(name, {
        status: outcome.status,
        ...(outcome.status === 'ok' ? { data, metadata: {} } : errorContent(outcome)),
      });
    }
    return Object.fromEntries(results);
  }

  private async abortQueuedCells(): Promise<void> {
    for (let pauses = 0, seen = 0; seen < this.queue.length && pauses < MOST_PAUSES; pauses++) {
      seen = this.queue.length;
      await new Promise((resolve) => setTimeout(resolve, ROW_PAUSE_MILLISECONDS));
    }
    for (const request of this.queue) request.aborted = true;
  }

  private askForInput(prompt: string, signal: AbortSignal, { message, route }: Request<Route>): Promise<string | null> {
    if (message.content.allow_stdin !== true) return Promise.resolve(null);
    const question = this.messages.create('stdin', 'input_request', { prompt, password: false }, message);
    this.transport.send(question, route);
    return new Promise((answer) => {
      this.awaitedInput = { id: question.header.msg_id, answer };
      signal.addEventListener('abort', () => answer(null));
    });
  }

  private receiveInput({ header, parent_header: parent, content }: Message): void {
    // jupyter_client names no parent. A reply that names an earlier question comes from a box that an interrupt left
    // open.
    const stale = parent.msg_type === 'input_request' && parent.msg_id !== this.awaitedInput?.id;
    if (header.msg_type !== 'input_reply' || stale) return;
    // Consoles send end-of-transmission for Ctrl-D.
    this.awaitedInput?.answer(typeof content.value === 'string' && content.value !== '\x04' ? content.value : null);
    this.awaitedInput = null;
  }

  private publish(type: string, content: JsonObject, parent?: Message): void {
    this.transport.publish(this.messages.create('iopub', type, content, parent));
  }
}
