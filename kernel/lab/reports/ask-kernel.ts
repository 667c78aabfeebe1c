import type { Kernel, KernelMessage } from '@jupyterlab/services';
import type { Bundle } from '../../views/report.ts';

/** With no cell id and no history, a magic that only looks takes no execution count, and leaves the timeline alone. */
export async function askKernel(kernel: Kernel.IKernelConnection, code: string): Promise<Bundle[]> {
  // Any other kernel would read the question as code in its own language.
  if ((await kernel.info).implementation !== 'dtor') throw new Error("This notebook's kernel is not dtor.");
  const displays: Bundle[] = [];
  const future = kernel.requestExecute({ code, store_history: false, stop_on_error: false, allow_stdin: false });
  future.onIOPub = ({ header, content }): void => {
    if (header.msg_type === 'display_data') displays.push((content as KernelMessage.IDisplayDataMsg['content']).data);
  };
  const { content } = await future.done;
  if (content.status === 'ok') return displays;
  throw new Error(content.status === 'error' ? content.evalue : 'A cell failed first, so the kernel did not answer.');
}
