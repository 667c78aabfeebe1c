// One cell's way out of the worker.
import { toBundle } from '../../render/bundle.ts';
import { paragraph, warning } from '../../render/report.ts';
import type { CellChannel, CellOutput } from '../../session/protocol.ts';
import { enqueue } from '../../session/remote/output-queue.ts';
import { OutputPacer } from '../../session/remote/pacing.ts';
import type { InputAddress, InputAnswer, WorkerMessage } from '../worker-link.ts';
import { download, pause } from './blocking.ts';
import { Tripwire } from './tripwire.ts';

const MILLISECONDS_BETWEEN_POSTS = 10;
const NAP_MILLISECONDS = 100;
const NO_INPUT =
  'Nothing can be typed here, so the input is empty. Typing needs a service worker, which a browser gives only to a ' +
  'site on https or localhost, and not after a forced reload.';

/** Null if no service worker answers. The server then does, with an error or a page of its own. */
function fetchInput({ url, body }: InputAddress): InputAnswer | null {
  const text = new TextDecoder().decode(download(url, body) ?? undefined);
  return text.startsWith('{"isReady":') ? (JSON.parse(text) as InputAnswer) : null;
}

export class PageChannel implements CellChannel {
  private readonly post: (message: WorkerMessage) => void;
  private readonly pacer: OutputPacer;
  private readonly tripwire: Tripwire;
  private readonly outputs: CellOutput[] = [];
  private input: InputAddress | null;
  private postedAt = -Infinity;
  private isInterrupted = false;

  constructor(post: (message: WorkerMessage) => void, input: InputAddress | null, inPage: boolean) {
    this.post = post;
    this.input = input;
    this.tripwire = new Tripwire(post);
    this.pacer = new OutputPacer(
      (output) => this.write(output),
      (milliseconds) => this.sleep(milliseconds),
      inPage,
    );
  }

  emit(output: CellOutput): void {
    this.pacer.emit(output);
  }

  readLine(prompt: string): string | null {
    for (let hasAsked = false; this.input !== null && !this.noticeInterrupt(); hasAsked = true) {
      const answer = fetchInput(this.input);
      if (answer === null) {
        this.input = null;
        this.emit({ kind: 'display', data: toBundle([paragraph(warning(NO_INPUT))]) });
      } else if (answer.isReady) {
        return answer.line;
      } else {
        if (!hasAsked) this.post({ kind: 'readLine', prompt });
        pause(NAP_MILLISECONDS);
      }
    }
    return null;
  }

  takeInterrupt(): boolean {
    const isInterrupted = this.noticeInterrupt();
    this.isInterrupted = false;
    return isInterrupted;
  }

  close(): void {
    this.flush();
    this.tripwire.remove();
  }

  /** The engine asks often, so this is also when a long run shows its progress. */
  private noticeInterrupt(): boolean {
    this.flush();
    this.isInterrupted ||= this.tripwire.take();
    return this.isInterrupted;
  }

  private write(output: CellOutput): void {
    enqueue(this.outputs, { ...output });
    if (performance.now() - this.postedAt > MILLISECONDS_BETWEEN_POSTS) this.flush();
  }

  private flush(): void {
    if (this.outputs.length === 0) return;
    this.post({ kind: 'outputs', outputs: this.outputs.splice(0) });
    this.postedAt = performance.now();
  }

  private sleep(milliseconds: number): void {
    const end = performance.now() + milliseconds;
    while (performance.now() < end && !this.noticeInterrupt()) {
      pause(Math.min(NAP_MILLISECONDS, end - performance.now()));
    }
  }
}
