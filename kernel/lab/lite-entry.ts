// What JupyterLite loads on a site: a Module Federation container with one plugin, which adds the kernel.
import type { BrowserStorageDrive, KernelClient, KernelSpecs, SignalClass } from '../browser/lite/jupyterlite.ts';
import { registerKernel } from '../browser/lite/register.ts';
import { borrow, type ShareScope } from './shared-modules.ts';

interface App {
  commands: { execute(id: string): Promise<unknown> };
}
type Tokens = Record<string, unknown>;

const script = new URL((document.currentScript as HTMLScriptElement).src);
let shareScope: ShareScope;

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
