// What JupyterLite loads on a site: a Module Federation container with one plugin, which adds the kernel.
import type { ISignal } from '@lumino/signaling';
import type { BrowserStorageDrive, KernelClient, KernelSpecs, SignalClass } from '../browser/lite/jupyterlite.ts';
import { registerKernel } from '../browser/lite/register.ts';
import { borrow, type ShareScope } from './shared-modules.ts';

interface App {
  commands: {
    execute(id: string): Promise<unknown>;
    commandExecuted: ISignal<unknown, { id: string; result: Promise<unknown> }>;
  };
  shell: { collapseLeft(): void };
}
type Tokens = Record<string, unknown>;

const NARROW_WIDTH = 800;

const script = new URL((document.currentScript as HTMLScriptElement).src);
let shareScope: ShareScope;

/** JupyterLite shows a link's notebook in the file browser too, which on a phone leaves no room for the notebook. */
function keepRoomForNotebook({ commands, shell }: App): void {
  const collapse = (_: unknown, { id, result }: { id: string; result: Promise<unknown> }): void => {
    if (id !== 'docmanager:show-in-file-browser') return;
    commands.commandExecuted.disconnect(collapse);
    void result.then(() => shell.collapseLeft());
  };
  if (innerWidth < NARROW_WIDTH) commands.commandExecuted.connect(collapse);
}

async function createPlugin(): Promise<object> {
  const [lite, services, { Signal }, { Notification }] = await Promise.all([
    borrow<Tokens>(shareScope, '@jupyterlite/services'),
    borrow<Tokens>(shareScope, '@jupyterlab/services'),
    borrow<{ Signal: SignalClass }>(shareScope, '@lumino/signaling'),
    borrow<typeof import('@jupyterlab/apputils')>(shareScope, '@jupyterlab/apputils'),
  ]);
  return {
    id: 'dtor-lite:kernel',
    description: 'Runs PHP in a Web Worker, on the files of the site and of its reader.',
    autoStart: true,
    requires: [lite.IKernelSpecs, lite.IKernelClient, services.IDefaultDrive],
    activate(app: App, specs: KernelSpecs, client: KernelClient, drive: BrowserStorageDrive): Promise<void> {
      keepRoomForNotebook(app);
      const tell = (message: string): void => void Notification.warning(message, { autoClose: 30_000 });
      const refreshFileBrowser = (): void => void app.commands.execute('filebrowser:refresh');
      return registerKernel({ specs, client, drive, Signal, tell, refreshFileBrowser }, script);
    },
  };
}

(globalThis._JUPYTERLAB ??= {})['dtor-lite'] = {
  init(scope: ShareScope): void {
    shareScope = scope;
  },
  async get(): Promise<() => object> {
    const plugin = await createPlugin();
    return () => ({ __esModule: true, default: plugin });
  },
};
