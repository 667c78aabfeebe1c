// How an interrupt reaches a worker that computes, and so gets no messages. The worker gives the page the URL of a
// blob, and tries it now and then. To interrupt, the page revokes it. That works on any host.
import type { WorkerMessage } from '../worker-link.ts';
import { download } from './blocking.ts';

/** A try takes a millisecond or two. */
const MILLISECONDS_BETWEEN_TRIES = 100;

export class Tripwire {
  private readonly post: (message: WorkerMessage) => void;
  private url: string | null = null;
  private triedAt = performance.now();

  constructor(post: (message: WorkerMessage) => void) {
    this.post = post;
  }

  /** True once for each interrupt. */
  take(): boolean {
    if (performance.now() - this.triedAt < MILLISECONDS_BETWEEN_TRIES) return false;
    const isTripped = this.url !== null && download(this.url) === null;
    if (isTripped) this.post({ kind: 'interruptTaken' });
    if (isTripped || this.url === null) {
      this.url = URL.createObjectURL(new Blob());
      this.post({ kind: 'tripwire', url: this.url });
    }
    this.triedAt = performance.now();
    return isTripped;
  }

  remove(): void {
    if (this.url !== null) URL.revokeObjectURL(this.url);
  }
}
