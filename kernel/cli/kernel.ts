import { ProcessSupervisor } from '../node/worker/supervisor.ts';

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function whenParentDies(action: () => void): void {
  if (!process.env.JPY_PARENT_PID) return;
  // On Windows the variable holds a handle, not an id.
  const parent = process.platform === 'win32' ? process.ppid : Number(process.env.JPY_PARENT_PID);
  const isDirectChild = process.ppid === parent;
  setInterval(() => {
    // A dead parent that nobody has reaped still answers signals, but its children have been handed on.
    if (!isAlive(parent) || (isDirectChild && process.ppid !== parent)) action();
  }, 500);
}

export async function kernelCommand(connectionFile: string): Promise<void> {
  // The worker loads the engine while this thread loads ZeroMQ.
  const session = new ProcessSupervisor();
  process.on('SIGINT', () => session.interrupt());
  whenParentDies(() => void session.shutDown());
  const { serveOverZeroMQ } = await import('../node/zeromq/transport.ts');
  await serveOverZeroMQ(session, connectionFile);
}
