import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import type { KernelMessage } from '@jupyterlab/services';
import { addStyle } from '../add-style.ts';
import style from './style.css';

export const debuggerPlugin: JupyterFrontEndPlugin<[INotebookTracker]> = {
  id: 'dtor-lab:debugger',
  description: 'Shows the whole cause of a stop, and lets a stopped cell go on when its tab is closed.',
  autoStart: true,
  requires: [INotebookTracker],
  activate(_app, notebooks) {
    addStyle(style);
    // Jupyter's server keeps a closed tab's sockets to the kernel open, so only the page can tell that it has gone.
    const letGo = ({ node, sessionContext }: NotebookPanel): void => {
      const kernel = sessionContext.session?.kernel;
      if (kernel?.name !== 'dtor' || kernel.status === 'idle' || node.dataset.jpDebugger !== 'true') return;
      const request: KernelMessage.IDebugRequestMsg['content'] = { type: 'request', seq: 0, command: 'disconnect' };
      kernel.requestDebug(request);
    };
    addEventListener('pagehide', () => notebooks.forEach(letGo));
  },
};
