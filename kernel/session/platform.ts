// All that a session needs of the place where it runs. node/platform.ts and browser/platform.ts each make one.
import type { Verifier } from '../magics/scripts/verifier.ts';
import type { Host } from '../php/runtime/host.ts';
import type { DebugLine } from './debug/protocol.ts';
import type { Limits } from './limits.ts';

/** One serves one session. */
export interface Platform {
  /** Files, clock and memory. The session puts the running cell in place of its streams and its interrupts. */
  readonly host: Host;
  readonly limits: Limits;
  /** Null where no process can be started. */
  readonly verifier: Verifier | null;
  /** Every picture is drawn from the facts, and none is stored, so Graphviz need not be loaded. */
  readonly hasViews?: boolean;
  /** Only where running code can wait for a debugger. */
  readonly debugLine?: DebugLine;
}
