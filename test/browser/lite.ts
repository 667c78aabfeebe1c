// JupyterLite on a site.
import type { Page } from 'playwright-core';
import { Lab } from '../../tools/support/jupyterlab.mjs';

export interface CellRun {
  /** As a notebook stores them. */
  outputs: any[];
  stdout: string;
  /** The plain text of everything. */
  text: string;
}

export class Lite extends Lab {
  async visit(site: string, notebook: string): Promise<void> {
    await this.page.goto(`${site}lab/index.html?path=${encodeURIComponent(notebook)}`);
    await this.opens(notebook);
  }

  async opens(notebook: string): Promise<void> {
    const page: Page = this.page;
    await page.waitForFunction(
      (path) => (window as any).jupyterapp?.shell.currentWidget?.context?.path === path,
      notebook,
    );
    await this.ready();
  }

  /** Calls a method of the contents API, as the file browser and the editor do. */
  contents(method: string, ...args: unknown[]): Promise<any> {
    return this.page.evaluate(
      ([method, args]: any) => (window as any).jupyterapp.serviceManager.contents[method](...args),
      [method, args],
    );
  }

  /** Starts a kernel in place of the last, as for a notebook at the path, but with no cells to lay out. */
  async startKernel(path: string): Promise<(code: string) => Promise<CellRun>> {
    const page: Page = this.page;
    await page.evaluate(async (path) => {
      const shared = window as any;
      await shared.unseenSession?.shutdown();
      const options = { path, name: `unseen ${path.split('/').at(-1)}`, type: 'notebook', kernel: { name: 'dtor' } };
      shared.unseenSession = await shared.jupyterapp.serviceManager.sessions.startNew(options);
      await shared.unseenSession.kernel.info;
    }, path);
    return async (code) => {
      const json = await page.evaluate(async (code) => {
        const outputs: any[] = [];
        const future = (window as any).unseenSession.kernel.requestExecute({ code, stop_on_error: false });
        future.onIOPub = ({ header, content }: any) => {
          if (!/^(status|execute_input)$/.test(header.msg_type)) {
            outputs.push({ output_type: header.msg_type, ...content });
          }
        };
        await future.done;
        return JSON.stringify(outputs);
      }, code);
      const outputs: any[] = JSON.parse(json);
      const stdout = outputs.map(({ name, text }) => (name === 'stdout' ? text : '')).join('');
      const text = outputs.map(({ text, data, traceback }) => text ?? data?.['text/plain'] ?? traceback.join('\n'));
      return { outputs, stdout, text: text.join('') };
    };
  }
}
