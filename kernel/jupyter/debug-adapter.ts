// The Debug Adapter Protocol, as Jupyter carries it. It keeps what a client has set, so that it can answer while code
// runs and when a worker is replaced, and asks the session about the rest.
import type {
  DebugNews,
  Question,
  Questions,
  RemoteDebugger,
  Resumption,
  SourceName,
  StopFilter,
  Variable,
} from '../session/debug/protocol.ts';
import { CELL_PATHS, DebugSources } from './debug-sources.ts';
import { isJsonObject, type JsonObject } from './messages.ts';

const THREAD = 1;
/**
 * JupyterLab empties its panel of variables at each evaluation, and fills it again only if the frame has another id.
 * So each evaluation adds this to the id of the innermost frame. It is more than a stack has frames.
 */
const ID_STRIDE = 1000;
const FILTERS: { filter: StopFilter; label: string; description: string }[] = [
  { filter: 'destructors', label: 'Destructors', description: 'Stop when any destructor starts' },
  { filter: 'collections', label: 'Cycle collections', description: 'Stop when the cycle collector runs' },
];

function textIn(args: JsonObject, name: string): string {
  if (typeof args[name] !== 'string') throw new Error(`The request needs "${name}", a string.`);
  return args[name];
}

function numberIn(args: unknown, name: string): number {
  const value = isJsonObject(args) ? args[name] : undefined;
  if (!Number.isSafeInteger(value)) throw new Error(`The request needs "${name}", a whole number.`);
  return value as number;
}

function pathIn({ source }: JsonObject): string {
  return textIn(isJsonObject(source) ? source : {}, 'path');
}

function frameIn(args: JsonObject): number | undefined {
  return args.frameId === undefined || args.frameId === null ? undefined : numberIn(args, 'frameId') % ID_STRIDE;
}

/** It has no `type`, which JupyterLab would show in place of the value and its count. */
function toVariable({ name, value, reference }: Variable): JsonObject {
  return { name, value, variablesReference: reference };
}

export class DebugAdapter {
  private readonly session: RemoteDebugger;
  private readonly publish: (event: JsonObject) => void;
  private readonly sources = new DebugSources();
  private readonly breakpoints = new Map<string, number[]>();
  private readonly asked = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private filters: StopFilter[] = [];
  private isAttached = false;
  private state: 'idle' | 'running' | 'stopped' = 'idle';
  /** JupyterLab asks for them at each message of a running cell, which must not slow that down. */
  private lastGlobals: Variable[] = [];
  private evaluations = 0;
  private sequence = 0;

  constructor(session: RemoteDebugger, publish: (event: JsonObject) => void) {
    this.session = session;
    this.publish = publish;
    session.listen((news) => this.receive(news));
  }

  async whileRunning<Result>(code: string, run: () => Promise<Result>): Promise<Result> {
    if (this.isAttached) {
      this.sources.pathOf({ text: code });
      // The worker may be a new one.
      this.configure();
    }
    this.state = 'running';
    try {
      return await run();
    } finally {
      this.state = 'idle';
      if (this.isAttached) this.session.send({ kind: 'resume', how: 'continue' });
    }
  }

  async answer({ seq, command, arguments: args }: JsonObject): Promise<JsonObject> {
    const outcome = await this.carryOut(command, isJsonObject(args) ? args : {}).then(
      (body) => ({ success: true, body }),
      ({ message }: Error) => ({ success: false, message, body: {} }),
    );
    return { seq: ++this.sequence, type: 'response', request_seq: seq, command, ...outcome };
  }

  private async carryOut(command: unknown, args: JsonObject): Promise<JsonObject> {
    switch (command) {
      case 'debugInfo':
        return this.describeState();
      case 'initialize':
        this.attach(true);
        return { supportsConfigurationDoneRequest: true, exceptionBreakpointFilters: FILTERS };
      case 'attach':
        this.attach(true);
        this.tell('initialized', {});
        return {};
      case 'disconnect':
        this.breakpoints.clear();
        this.filters = [];
        this.attach(false);
        return {};
      case 'configurationDone':
        return {};
      case 'threads':
        return { threads: [{ id: THREAD, name: 'PHP' }] };
      case 'modules':
        return { modules: [], totalModules: 0 };
      case 'dumpCell':
        return { sourcePath: this.sources.pathOf({ text: textIn(args, 'code') }) };
      case 'source':
        return { content: await this.textOf(this.sources.named(pathIn(args))), mimeType: 'text/x-php' };
      case 'setBreakpoints':
        return { breakpoints: await this.setBreakpoints(pathIn(args), args.breakpoints) };
      case 'setExceptionBreakpoints':
        return { breakpoints: this.setFilters(args.filters) };
      case 'pause':
        if (this.state === 'running' && this.isAttached) this.session.send({ kind: 'pause' });
        return {};
      case 'continue':
      case 'next':
      case 'stepIn':
      case 'stepOut':
        return this.resume(command);
      default:
        return this.look(command, args);
    }
  }

  private async look(command: unknown, args: JsonObject): Promise<JsonObject> {
    switch (command) {
      case 'stackTrace':
        return this.stackTrace(args);
      case 'scopes': {
        const scopes = await this.askOfHeap('scopes', { frame: numberIn(args, 'frameId') % ID_STRIDE });
        return {
          scopes: scopes.map(({ name, reference }) => ({ name, variablesReference: reference, expensive: false })),
        };
      }
      case 'variables': {
        const variables = await this.askOfHeap('variables', { reference: numberIn(args, 'variablesReference') });
        return { variables: variables.map(toVariable) };
      }
      case 'inspectVariables':
        this.lastGlobals = await this.askOfHeap('variables', {}).catch(() => this.lastGlobals);
        return { variables: this.lastGlobals.map(toVariable) };
      case 'richInspectVariables': {
        const text = await this.askOfHeap('describe', { name: textIn(args, 'variableName'), frame: frameIn(args) });
        return { data: { 'text/plain': text }, metadata: {} };
      }
      case 'evaluate': {
        const { text, failed } = await this.askOfHeap('evaluate', {
          code: textIn(args, 'expression'),
          frame: frameIn(args),
        });
        this.evaluations++;
        // JupyterLab's console would not show the message of a request that fails.
        if (failed && args.context !== 'repl') throw new Error(text);
        return { result: text, variablesReference: 0 };
      }
      default:
        throw new Error(`dtor does not take the debug request ${JSON.stringify(command)}.`);
    }
  }

  private describeState(): JsonObject {
    return {
      isStarted: this.isAttached,
      ...CELL_PATHS,
      breakpoints: [...this.breakpoints].map(([source, lines]) => ({
        source,
        breakpoints: lines.map((line) => ({ line })),
      })),
      stoppedThreads: this.state === 'stopped' ? [THREAD] : [],
      richRendering: true,
      exceptionPaths: [],
      copyToGlobals: false,
    };
  }

  private attach(isAttached: boolean): void {
    this.isAttached = isAttached;
    this.configure();
  }

  private configure(): void {
    const { isAttached, filters } = this;
    const breakpoints = [...this.breakpoints].map(([path, lines]) => ({ source: this.sources.named(path), lines }));
    this.session.send({ kind: 'configure', settings: { isAttached, breakpoints, filters } });
  }

  private async setBreakpoints(path: string, given: unknown): Promise<JsonObject[]> {
    const lines = (Array.isArray(given) ? given : []).map((breakpoint) => numberIn(breakpoint, 'line'));
    const store = (kept: number[]): void => {
      if (kept.length > 0) this.breakpoints.set(path, [...new Set(kept)]);
      else this.breakpoints.delete(path);
      this.configure();
    };
    store(lines);
    // Running code may be waiting for input, and could not answer. It moves the breakpoints all the same.
    const stored = this.breakpoints.get(path);
    const stops =
      this.state === 'running' ? lines : await this.ask('lines', { source: this.sources.named(path), lines });
    if (this.breakpoints.get(path) === stored) store(stops.map((stop, index) => stop ?? lines[index]));
    return stops.map((stop, index) => ({
      verified: stop !== null,
      line: stop ?? lines[index],
      source: { path },
      ...(stop === null ? { message: 'No statement is on this line or after it.' } : {}),
    }));
  }

  private setFilters(given: unknown): JsonObject[] {
    const names: unknown[] = Array.isArray(given) ? given : [];
    this.filters = FILTERS.map(({ filter }) => filter).filter((filter) => names.includes(filter));
    this.configure();
    return names.map((name) => ({ verified: this.filters.includes(name as StopFilter) }));
  }

  private resume(how: Resumption): JsonObject {
    if (this.state !== 'stopped') throw new Error('The code is not stopped.');
    this.state = 'running';
    this.session.send({ kind: 'resume', how });
    return how === 'continue' ? { allThreadsContinued: true } : {};
  }

  private async stackTrace({ startFrame, levels }: JsonObject): Promise<JsonObject> {
    const frames = this.state === 'stopped' ? await this.ask('stack', {}) : [];
    const start = Number(startFrame) || 0;
    const stackFrames = frames
      .slice(start, start + (Number(levels) || frames.length))
      .map(({ id, name, source, line }) => ({
        id: id === 1 ? id + this.evaluations * ID_STRIDE : id,
        name,
        line,
        column: 1,
        ...(source === null
          ? {}
          : { source: { name: source.name, path: this.sources.pathOf(source.of), sourceReference: 0 } }),
      }));
    return { stackFrames, totalFrames: frames.length };
  }

  private async textOf(source: SourceName): Promise<string> {
    return 'text' in source ? source.text : this.ask('file', source);
  }

  private async askOfHeap<Kind extends keyof Questions>(
    about: Kind,
    given: Parameters<Questions[Kind]>[0],
  ): Promise<ReturnType<Questions[Kind]>> {
    if (this.state === 'running') throw new Error('The code is running. Pause it first.');
    return this.ask(about, given);
  }

  private ask<Kind extends keyof Questions>(
    about: Kind,
    given: Parameters<Questions[Kind]>[0],
  ): Promise<ReturnType<Questions[Kind]>> {
    const id = ++this.sequence;
    return new Promise((resolve, reject) => {
      this.asked.set(id, { resolve, reject });
      this.session.send({ kind: 'ask', id, question: { about, ...given } as Question });
    });
  }

  private receive(news: DebugNews): void {
    switch (news.kind) {
      case 'stopped': {
        const { reason, description } = news;
        this.state = 'stopped';
        this.evaluations = 0;
        return this.tell('stopped', {
          reason,
          description,
          text: description,
          threadId: THREAD,
          allThreadsStopped: true,
        });
      }
      case 'continued':
        this.state = 'running';
        return this.tell('continued', { threadId: THREAD, allThreadsContinued: true });
      case 'answer':
        this.asked.get(news.id)?.resolve(news.value);
        return void this.asked.delete(news.id);
      case 'refusal':
        this.asked.get(news.id)?.reject(new Error(news.message));
        return void this.asked.delete(news.id);
      case 'lost':
        for (const id of this.asked.keys()) this.receive({ kind: 'refusal', id, message: 'The engine was lost.' });
        if (this.state === 'stopped') this.receive({ kind: 'continued' });
    }
  }

  private tell(event: string, body: JsonObject): void {
    this.publish({ seq: ++this.sequence, type: 'event', event, body });
  }
}
