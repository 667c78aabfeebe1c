// Runs PHP to see what it frees, and then puts everything back. It works between cells, and inside a running call.
import { Interruption, OwnLimit } from '../../php/heap/own-limits.ts';
import { releaseTemporary } from '../../php/heap/release.ts';
import { guarded, stashException } from '../../php/runtime/errors/exceptions.ts';
import { runNested } from '../../php/runtime/frames/driver.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { unstepped } from '../../php/runtime/frames/stepping.ts';
import { FrameExtras, type UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { startScript } from '../../php/runtime/include.ts';
import { request } from '../../php/runtime/request.ts';
import { untilBailout } from '../../php/runtime/shutdown.ts';
import { SymbolTable } from '../../php/runtime/symbols/symbol-table.ts';
import { setTimeLeft } from '../../php/runtime/time-limit.ts';
import { previewHost } from '../../php/timeline/preview-host.ts';
import { takeSnapshot } from '../../php/timeline/snapshot.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { PhpObject } from '../../php/values/object.ts';

/** A destructor may never return. The time grows with the heap, since each object may have one. */
const SECONDS = 5;
const SECONDS_PER_OBJECT = 1e-4;

export type Ending = 'ok' | 'exception' | 'ended';

/** As `eval` needs them. The frame is put back before it goes on. */
function moveVariablesToTable(frame: UserFrame): void {
  const table = new SymbolTable();
  for (const index of frame.code.variableOrder) {
    table.findOrAdd(frame.code.variableNames[index]).value = frame.variable(index);
    frame.setVariable(index, undefined);
  }
  (frame.extras ??= new FrameExtras()).table = table;
}

function run(code: string): Ending {
  let ending = 'ok' as Ending;
  const bailout = untilBailout(() => {
    guarded(() => releaseTemporary(runNested(() => startScript(encodeUtf8(code), 'the fix', 'eval'))));
    const thrown = stashException();
    if (thrown !== null) ending = thrown instanceof PhpObject ? 'exception' : 'ended';
  });
  return bailout === null ? ending : 'ended';
}

/**
 * `body` can run code at the place of the running call, or else at the top level. It prints nothing, writes no file
 * and does not sleep. It may throw an OwnLimit, and between cells an Interruption.
 */
export function inTrial<Result>(body: (run: (code: string) => Ending) => Result): Result {
  const { host, observer } = request;
  const caller = callerFrame();
  const isRunning = request.frame !== request.rootFrame;
  const checkInterrupt = (): void => {
    if (!isRunning && host.takeInterrupt()) throw new Interruption();
  };
  const snapshot = takeSnapshot({ once: true, check: checkInterrupt });
  const seconds = Math.round(SECONDS + SECONDS_PER_OBJECT * request.objects.byHandle.length);
  const deadline = performance.now() + seconds * 1000;
  const takeInterrupt = (): boolean => {
    checkInterrupt();
    if (performance.now() > deadline) throw new OwnLimit(`the destructors that it runs took over ${seconds} seconds`);
    return false;
  };
  const silent = { display: undefined, writeOutput(): void {}, sleep(): void {}, hasPassed: (): boolean => false };
  request.host = previewHost({ ...host, ...silent, takeInterrupt });
  request.observer = null;
  try {
    setTimeLeft(Infinity);
    request.frame = caller ?? request.rootFrame;
    if (caller !== null && !caller.code.usesTable) moveVariablesToTable(caller);
    return unstepped(() => body(run));
  } finally {
    Object.assign(request, { host, observer });
    snapshot.restore();
  }
}
