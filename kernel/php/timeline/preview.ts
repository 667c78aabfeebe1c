import type { HeapObserver } from '../heap/observer.ts';
import type { Notebook } from '../notebook/notebook.ts';
import type { Host } from '../runtime/host.ts';
import { request } from '../runtime/request.ts';
import { type SnapshotOptions, takeSnapshot } from './snapshot.ts';

/** Runs `body` against another host and observer, and then puts the whole request back as it was. */
export function preview<Result>(
  notebook: Notebook,
  host: Host,
  observer: HeapObserver,
  body: () => Result,
  options: SnapshotOptions = {},
): Result {
  const before = { host: request.host, observer: request.observer };
  const snapshot = takeSnapshot(options);
  Object.assign(request, { host, observer });
  try {
    return notebook.disposably(body);
  } finally {
    Object.assign(request, before);
    snapshot.restore();
  }
}
