// The session's side of a debugger. It listens only while a cell really runs, so no replay or preview ever stops.
import type { History } from '../../inspect/history.ts';
import { unwatched } from '../../inspect/watch.ts';
import type { Watch } from '../../magics/workspace.ts';
import type { Notebook } from '../../php/notebook/notebook.ts';
import { fileOf } from '../../php/notebook/piece.ts';
import type { FileSystem } from '../../php/runtime/file-system.ts';
import { addStepListener, removeStepListener } from '../../php/runtime/frames/stepping.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { pollNow } from '../../php/runtime/interrupts.ts';
import { request } from '../../php/runtime/request.ts';
import { untimed } from '../../php/runtime/time-limit.ts';
import type { Timeline } from '../../php/timeline/timeline.ts';
import type { CellHost } from '../cell-host.ts';
import type { CellTimeline } from '../cell-timeline.ts';
import { evaluate } from './evaluation.ts';
import {
  type DebugCommand,
  type DebugLine,
  DebugRefusal,
  type Question,
  type Questions,
  type StopReason,
} from './protocol.ts';
import { Sources } from './sources.ts';
import { causeOfDestructor, type Stop, StoppedStack } from './stack.ts';
import { Triggers } from './triggers.ts';
import { Variables } from './variables.ts';

const DESCRIPTIONS: Record<StopReason, string> = {
  breakpoint: 'A breakpoint',
  step: 'A step',
  pause: 'Paused',
  exception: 'A destructor starts',
  'data breakpoint': '%break',
};

export interface Debuggee {
  readonly cell: number;
  readonly cellHost: CellHost;
  readonly cells: CellTimeline;
  readonly notebook: Notebook;
  readonly timeline: Timeline;
  readonly history: History;
  readonly watches: readonly Watch[];
}

export class Debugger {
  isAttached = false;
  private readonly debuggee: Debuggee;
  private readonly line: DebugLine;
  private readonly sources: Sources;
  private readonly triggers: Triggers;
  private readonly variables = new Variables();
  private isLive = false;
  private isListening = false;
  private stack: StoppedStack | null = null;
  /** From an interrupt that ends a stop, until the cell has ended. `due` until the engine has been told. */
  private interrupt: 'due' | 'taken' | null = null;

  constructor(debuggee: Debuggee, line: DebugLine, files: FileSystem) {
    this.debuggee = debuggee;
    this.line = line;
    this.sources = new Sources(files);
    this.triggers = new Triggers(this.sources, {
      stop: (stop) => this.stop(stop),
      settle: () => this.passInterruptOn(),
    });
    line.listen((command) => this.obey(command));
    debuggee.cellHost.onPoll = (): void => this.readMail();
  }

  cellStarts(): void {
    this.variables.forget();
    this.interrupt = null;
    this.readMail();
  }

  cellEnded(): void {
    this.triggers.resume('continue');
    this.variables.forget();
  }

  /** `code` is the piece of the running cell that `body` runs. */
  during<Result>(code: string, body: () => Result): Result {
    const { running } = this.debuggee.cells;
    this.sources.notePiece(fileOf(running), running.source, code);
    this.isLive = true;
    this.listenIfAttached();
    try {
      return body();
    } finally {
      this.isLive = false;
      this.listenIfAttached();
    }
  }

  private listenIfAttached(): void {
    const { triggers } = this;
    const { history, watches } = this.debuggee;
    if (this.isListening === (this.isLive && this.isAttached)) return;
    this.isListening = !this.isListening;
    if (this.isListening) {
      triggers.watch(watches.map(({ value }) => value));
      addStepListener(triggers);
      history.startTelling(triggers);
    } else {
      removeStepListener(triggers);
      history.stopTelling(triggers);
    }
  }

  /** A stop reads its own, and between cells the line brings it. */
  private readMail(): void {
    if (this.stack !== null || !this.debuggee.cellHost.isConnected) return;
    for (let command; (command = this.line.take()) !== undefined;) this.obey(command);
  }

  private obey(command: DebugCommand): void {
    switch (command.kind) {
      case 'configure': {
        const { isAttached, breakpoints, filters } = command.settings;
        this.isAttached = isAttached;
        this.triggers.filters = filters;
        this.sources.setBreakpoints(breakpoints);
        if (!isAttached) this.obey({ kind: 'resume', how: 'continue' });
        return this.listenIfAttached();
      }
      case 'pause':
        this.triggers.wantsPause = true;
        return;
      case 'resume':
        this.triggers.resume(this.stack === null ? 'continue' : command.how, this.stack?.userFrames);
        this.stack = null;
        return;
      case 'ask':
        return this.reply(command.id, command.question);
    }
  }

  private stop(stop: Stop): void {
    const { cellHost, timeline, history } = this.debuggee;
    // The destructors that an interrupt runs have a second to end in.
    if (this.interrupt !== null || request.stopping !== null) return;
    const stack = (this.stack = new StoppedStack(stop));
    const waitForClient = (): void => {
      const destructor = stop.reason === 'exception' && !stop.cause && causeOfDestructor(stack.userFrames[0], history);
      const description = stop.cause ?? DESCRIPTIONS[stop.reason] + (destructor ? `, for ${destructor}` : '');
      this.line.post({ kind: 'stopped', reason: stop.reason, description });
      while (this.stack !== null && request.stopping === null && !cellHost.noticeInterrupt()) {
        const command = this.line.take();
        if (command === undefined) this.line.wait();
        else this.obey(command);
      }
    };
    untimed(() => timeline.aside(() => unwatched(waitForClient)));
    if (this.stack !== null) this.interrupt = 'due';
    this.stack = null;
    this.variables.forget();
    this.line.post({ kind: 'continued' });
  }

  /** Left to the next poll, it would let the rest of a cell without loops run to its end. */
  private passInterruptOn(): void {
    if (this.interrupt !== 'due') return;
    this.interrupt = 'taken';
    pollNow();
  }

  /** A fault in an answer must not end the cell that is stopped. */
  private reply(id: number, question: Question): void {
    try {
      const answer = this.answers[question.about] as (asked: Question) => unknown;
      if (!this.debuggee.cellHost.isConnected) this.debuggee.notebook.activate();
      this.line.post({ kind: 'answer', id, value: answer(question) });
    } catch (error) {
      this.line.post({ kind: 'refusal', id, message: (error as Error).message });
    }
  }

  private get stopped(): StoppedStack {
    if (this.stack === null) throw new DebugRefusal('The code is not stopped.');
    return this.stack;
  }

  /** Makes sure that the heap can be looked at. Null stands for the globals. */
  private lookAt(frame?: number): UserFrame | null {
    if (this.stack !== null) return frame === undefined ? null : this.stack.codeOf(frame);
    if (this.debuggee.cellHost.isConnected) throw new DebugRefusal('The code is running. Pause it first.');
    this.debuggee.cells.goToEnd();
    return null;
  }

  private readonly answers: Questions = {
    lines: ({ source, lines }) => this.sources.stopsFor(source, lines),
    file: ({ file }) => this.sources.textOf(file),
    stack: () => this.stopped.list(this.sources, this.debuggee.history),
    scopes: ({ frame: id }) => {
      const frame = this.stopped.codeOf(id);
      const globals = { name: 'Globals', reference: this.variables.referenceTo(null) };
      if (frame === null || frame.extras?.table === request.globals) return [globals];
      return [{ name: 'Locals', reference: this.variables.referenceTo(frame) }, globals];
    },
    variables: ({ reference }) => {
      this.lookAt();
      return this.variables.list(reference ?? this.variables.referenceTo(null));
    },
    describe: ({ name, frame }) => this.variables.describe(name, this.lookAt(frame)),
    evaluate: ({ code, frame }) => {
      const { wasInterrupted, ...result } = evaluate(code, this.lookAt(frame), this.debuggee);
      if (wasInterrupted) this.debuggee.cellHost.keepInterrupt();
      return result;
    },
  };
}
