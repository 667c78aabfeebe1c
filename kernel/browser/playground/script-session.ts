// One run of the playground's script, in a worker of its own that has no other file and is told of none.
import type { Version } from '../../php/runtime/versions/profiles.ts';
import type { CellOutcome, CellOutput, MimeBundle } from '../../session/protocol.ts';
import { Supervisor } from '../../session/remote/supervisor.ts';
import { WebEngine } from '../web-engine.ts';
import { type FileChange, LIMITS } from '../worker-link.ts';

const FILE = 'script.php';

export class ScriptSession {
  private readonly supervisor: Supervisor;
  private readonly unsent: FileChange[] = [];
  /** A session takes one call at a time. */
  private lastCall: Promise<unknown> = Promise.resolve();

  /** The engine starts to load at once. */
  constructor(workerUrl: URL) {
    const drive = { readChanges: () => Promise.resolve(this.unsent.splice(0)), store: () => Promise.resolve() };
    const options = { workerUrl, drive, mailbox: null, published: null, folder: '', hasViews: true };
    this.supervisor = new Supervisor(LIMITS, (events) => new WebEngine(options, events));
  }

  run(code: Uint8Array, version: Version, emit: (output: CellOutput) => void): Promise<CellOutcome> {
    this.unsent.push({ kind: 'paste', path: FILE, bytes: code });
    return this.execute(`%run --php ${version} ${FILE}`, emit);
  }

  /** Runs a magic that only looks. */
  async ask(code: string): Promise<MimeBundle[]> {
    const bundles: MimeBundle[] = [];
    const outcome = await this.execute(code, (output) => output.kind === 'stream' || bundles.push(output.data));
    if (outcome.status === 'error') throw new Error(outcome.message);
    return bundles;
  }

  /** A call that is under way gets no answer. */
  end(): void {
    void this.supervisor.shutDown();
  }

  private execute(code: string, emit: (output: CellOutput) => void): Promise<CellOutcome> {
    const listener = { inPage: true, emit, readLine: () => Promise.resolve(null) };
    const outcome = this.lastCall.then(() => this.supervisor.execute(code, 1, listener));
    this.lastCall = outcome;
    return outcome;
  }
}
