// One `%run`, and the way back into it. It has a log of its own, so a replay of the notebook never runs it again.
import type { EndedRequest } from '../../inspect/ended-request.ts';
import {
  type Explanation,
  explainScript,
  finishObserved,
  type Script,
  startObserved,
} from '../../inspect/endings/explanation.ts';
import { History } from '../../inspect/history.ts';
import type { Past } from '../../inspect/life/subject.ts';
import { OwnLimit } from '../../php/heap/own-limits.ts';
import type { Host } from '../../php/runtime/host.ts';
import { activate, request, type Request } from '../../php/runtime/request.ts';
import { startRequest } from '../../php/start.ts';
import { Diverged } from '../../php/timeline/host-log.ts';
import { LoggingHost, Take } from '../../php/timeline/logging-host.ts';
import type { Witness } from '../../php/timeline/timeline.ts';
import { whyNotReplayed } from '../reruns.ts';
import { Interrupted } from '../scripts/run-apart.ts';

/** Thrown to stop a replay after the script's last line. */
class ReachedEnd extends Error {}

/** Each method makes another request the current one, so the caller has to bring the notebook's back. */
export class ScriptRun implements Past {
  readonly script: Script;
  readonly cell: number;
  readonly hasEnded = true;
  history!: History;
  /** The script's request is the first, and an empty one follows it. */
  requestNumber = 1;
  private readonly notebookHost: Host;
  private readonly logger: LoggingHost;
  private readonly host: Host;
  private readonly take = new Take();
  private ended: EndedRequest | null = null;
  /** The request as it was before its shutdown, once somebody has asked. */
  private lastState: { request: Request; history: History } | null = null;

  constructor(script: Script, cell: number, notebookHost: Host) {
    this.script = script;
    this.cell = cell;
    this.notebookHost = notebookHost;
    this.logger = new LoggingHost(notebookHost);
    this.host = {
      ...this.logger.host,
      takeInterrupt: () => {
        if (this.logger.host.takeInterrupt()) throw new Interrupted();
        return false;
      },
    };
  }

  /** Runs it for real. Throws an Interrupted or a RefusedSetting. */
  explain(): Explanation {
    const explanation = this.logger.record(this.take, () => explainScript(this.script, this.host, { films: true }));
    this.ended = explanation.history.asEnded();
    return explanation;
  }

  /** To where a notebook is after `exit`: an empty request, which remembers the deaths of the one before. */
  goPastShutdown(): void {
    startRequest({ host: this.notebookHost, file: this.script.file, version: this.script.version });
    request.observer = this.history = new History(this.ended);
    this.requestNumber = 2;
  }

  /** To the heap that the script's last line left. Throws as `revisit` does. */
  goToLastLine(): void {
    this.lastState ??= this.replayToLastLine();
    activate(this.lastState.request);
    this.history = this.lastState.history;
    this.requestNumber = 1;
  }

  /** Lets go of the heap, which can be made again. */
  shrink(): void {
    this.lastState = null;
    this.history = new History();
  }

  /** Throws a ReplayInterrupted or an OwnLimit. */
  revisit(witness: Witness): void {
    const before = { history: this.history, requestNumber: this.requestNumber };
    const current = request;
    try {
      this.replay(() => witness.watch(() => finishObserved(this.script, this.history), this.cell));
    } finally {
      Object.assign(this, before);
      activate(current);
    }
  }

  private replayToLastLine(): { request: Request; history: History } {
    try {
      this.replay(() =>
        finishObserved(this.script, this.history, () => {
          throw new ReachedEnd();
        }),
      );
    } catch (error) {
      if (!(error instanceof ReachedEnd)) throw error;
    }
    // From here on it is only looked at and previewed, as the notebook's request is.
    request.host = this.notebookHost;
    return { request, history: this.history };
  }

  private replay(finish: () => void): void {
    const { take } = this;
    try {
      if (take.log === null) throw new Diverged();
      this.logger.replay(take.log, () => {
        this.history = startObserved(this.script, this.host);
        this.requestNumber = 1;
        finish();
      });
    } catch (error) {
      if (!(error instanceof Diverged)) throw error;
      take.spoil('diverged');
      throw new OwnLimit(
        `the script of ${whyNotReplayed({ obstacle: take.obstacle, cell: this.cell })}, and cannot be run again`,
      );
    }
  }
}
