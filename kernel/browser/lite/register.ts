import kernelspec from '../../../kernelspec/kernel.json' with { type: 'json' };
import { Supervisor } from '../../session/remote/supervisor.ts';
import { WebEngine } from '../web-engine.ts';
import { LIMITS, type PublishedFile } from '../worker-link.ts';
import type { BrowserStorageDrive, KernelClient, KernelOptions, KernelSpecs, SignalClass } from './jupyterlite.ts';
import { LiteKernel } from './kernel.ts';
import { openMailbox } from './mailbox.ts';
import { setAsideOutdatedCopies } from './republished.ts';
import { StoredDrive } from './stored-drive.ts';

export interface Lite {
  specs: KernelSpecs;
  client: KernelClient;
  drive: BrowserStorageDrive;
  Signal: SignalClass;
  tell(message: string): void;
  refreshFileBrowser(this: void): void;
}

/** JupyterLite takes what comes before a colon in a notebook's name for a drive, and puts it before the folder. */
function folderOf({ location }: KernelOptions): string {
  return location.replace(/^[^/:]*:/, '');
}

/** `script` is the URL of this code, in the site's `dtor/`. Its query names the build. */
export async function registerKernel(lite: Lite, script: URL): Promise<void> {
  const site = new URL('..', script);
  const files = (await (await fetch(new URL('files.json', script), { cache: 'no-cache' })).json()) as PublishedFile[];
  const published = { url: new URL('files/', site).href, files };
  const workerUrl = new URL(`worker.js${script.search}`, script);
  const items = await lite.drive.storage;

  lite.specs.register({
    spec: {
      name: 'dtor',
      display_name: kernelspec.display_name,
      language: kernelspec.language,
      argv: [],
      resources: { 'logo-svg': new URL('logo.svg', script).href },
    },
    create(options) {
      const session = new Supervisor(LIMITS, (events) => {
        const drive = new StoredDrive(items, published, lite.refreshFileBrowser);
        const setup = { workerUrl, published, folder: folderOf(options) };
        return new WebEngine({ ...setup, drive, mailbox: openMailbox(site) }, events);
      });
      return Promise.resolve(new LiteKernel(options, session, lite.Signal));
    },
  });

  // JupyterLite only drops the cells that wait, and tells a kernel nothing. dtor's is the only one here.
  lite.client.interrupt = async (id) => ((await lite.client.getModel(id)) as LiteKernel | undefined)?.interrupt();

  const copies = await setAsideOutdatedCopies(lite.drive, files);
  if (copies.length === 1) lite.tell(`The site has a new version of a file. Yours is now “${copies[0]}”.`);
  if (copies.length > 1) {
    lite.tell(`The site has new versions of ${copies.length} files. Yours now have “(your copy)” in their names.`);
  }
}
