// A session's methods as messages, and how a worker on any platform answers them.
import { LimitedChannel } from './limited-channel.ts';
import type { Limits } from './limits.ts';
import { type CellChannel, type CellOutcome, type CellPlace, failure, type Session } from './protocol.ts';

export type Call =
  | { method: 'execute'; code: string; cellNumber: number; place?: CellPlace }
  | { method: 'complete' | 'inspect'; code: string; cursor: number }
  | { method: 'isComplete'; code: string };

export type Reply = { kind: 'returned'; value: unknown } | { kind: 'threw'; stack: string };

export interface Callee {
  session: Session;
  limits: Limits;
  /** Called once for each cell. */
  openChannel(): CellChannel;
}

async function execute(callee: Callee, call: Call & { method: 'execute' }): Promise<CellOutcome> {
  const channel = new LimitedChannel(callee.openChannel(), callee.limits);
  const outcome = await callee.session.execute(call.code, call.cellNumber, channel, call.place);
  if (channel.exceededLimit === null) return outcome;
  const message = `Allowed output for one cell exhausted: ${channel.exceededLimit}`;
  return { ...outcome, ...failure('Fatal error', message, 'Your variables are kept.') };
}

async function carryOut(callee: Callee, call: Call): Promise<unknown> {
  const { session } = callee;
  switch (call.method) {
    case 'execute':
      return execute(callee, call);
    case 'complete':
      return session.complete(call.code, call.cursor);
    case 'inspect':
      return session.inspect(call.code, call.cursor);
    case 'isComplete':
      return session.isComplete(call.code);
  }
}

/** The caller waits for each reply before it makes the next call. */
export async function answer(callee: Callee, call: Call): Promise<Reply> {
  try {
    return { kind: 'returned', value: await carryOut(callee, call) };
  } catch (error) {
    return { kind: 'threw', stack: (error instanceof Error && error.stack) || String(error) };
  }
}
