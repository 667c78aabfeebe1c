// A kernel driven as JupyterLab would drive it: through @jupyterlab/services, against a server of our own.
import services, { type Kernel } from '@jupyterlab/services';
import { KERNEL_NAME } from '../kernelspec.ts';
import type { JsonObject } from '../../jupyter/messages.ts';
import type { RunningServer } from '../server/server.ts';

const OUTPUT_TYPES = ['stream', 'display_data', 'execute_result', 'error'];

export interface CellRun {
  executionCount: number | null;
  outputs: JsonObject[];
  /** The traceback, if the cell failed. */
  error: string | null;
}

export class HeadlessKernel {
  private readonly connection: Kernel.IKernelConnection;

  private constructor(connection: Kernel.IKernelConnection) {
    this.connection = connection;
  }

  static async start(server: RunningServer, folder: string): Promise<HeadlessKernel> {
    // The library reports each connection on stdout.
    console.debug = (): void => {};
    const serverSettings = services.ServerConnection.makeSettings({
      baseUrl: server.url,
      token: server.token,
      appendToken: true,
    });
    const request = { name: KERNEL_NAME, env: { KERNEL_WORKING_DIR: folder } };
    const model = await services.KernelAPI.startNew(request, serverSettings);
    return new HeadlessKernel(new services.KernelConnection({ model, serverSettings, handleComms: false }));
  }

  async languageInfo(): Promise<unknown> {
    return (await this.connection.info).language_info;
  }

  /** Throws if the cell passes its time limit (in seconds; 0 is none) or the kernel dies. */
  async run(code: string, timeLimit: number): Promise<CellRun> {
    const outputs: JsonObject[] = [];
    const future = this.connection.requestExecute({ code, allow_stdin: false, stop_on_error: false });
    future.onIOPub = ({ header, content }): void => {
      if (OUTPUT_TYPES.includes(header.msg_type)) outputs.push({ output_type: header.msg_type, ...content });
    };
    let cause = 'the kernel died';
    const giveUp = (): void => {
      cause = `it passed the time limit of ${timeLimit} s (see --timeout)`;
      future.dispose();
    };
    const timer = timeLimit > 0 ? setTimeout(giveUp, timeLimit * 1000) : undefined;
    try {
      const { content } = await future.done;
      return {
        executionCount: content.execution_count,
        outputs,
        error: content.status === 'error' ? content.traceback.join('\n') : null,
      };
    } catch {
      throw new Error(cause);
    } finally {
      clearTimeout(timer);
    }
  }

  async stop(): Promise<void> {
    const { id, serverSettings } = this.connection;
    this.connection.dispose();
    await services.KernelAPI.shutdownKernel(id, serverSettings);
  }
}
