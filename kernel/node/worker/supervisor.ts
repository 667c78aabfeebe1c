import { readLimits } from '../../session/limits.ts';
import { Supervisor } from '../../session/remote/supervisor.ts';
import { ThreadEngine } from './thread-engine.ts';

/** The supervisor of a kernel that has a process to itself. */
export class ProcessSupervisor extends Supervisor {
  constructor() {
    const limits = readLimits(process.env);
    super(limits, (events) => new ThreadEngine(limits, events));
  }

  /** Ends the process, even if a worker is stuck in a system call, for which process.exit() would wait for ever. */
  override async shutDown(): Promise<never> {
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), 2000);
    await super.shutDown();
    process.exit(0);
  }
}
