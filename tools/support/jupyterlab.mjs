// Real JupyterLab in real Chromium, on a copy of a notebook. Plain JavaScript, so that screenshot.mjs can use it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram } from './programs.mjs';

const dtor = fileURLToPath(new URL('../../dist/dtor.js', import.meta.url));
export const quietChromium = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];
const offlineLab = [
  '--LabApp.news_url=None',
  '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
  '--LabApp.extension_manager=readonly',
];

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  server.close();
  return port;
}

const themeName = (theme) => (theme === 'dark' ? 'JupyterLab Dark' : 'JupyterLab Light');

function writeSettings(folder, theme) {
  const settings = {
    'apputils-extension/themes': { theme: themeName(theme) },
    'apputils-extension/notification': { fetchNews: 'false' },
    // Otherwise only the cells in view are in the page.
    'notebook-extension/tracker': { windowingMode: 'none', scrollPastEnd: false },
  };
  for (const [name, values] of Object.entries(settings)) {
    const file = join(folder, 'lab', 'user-settings', '@jupyterlab', `${name}.jupyterlab-settings`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(values));
  }
}

/** Runs `dtor lab`, and resolves to the process and the URL that it prints. */
async function startLab(home, notebook, gateway) {
  const env = {
    ...process.env,
    PATH: `${dirname(findProgram('jupyter'))}${delimiter}${process.env.PATH}`,
    JUPYTER_DATA_DIR: join(home, 'data'),
    JUPYTER_CONFIG_DIR: join(home, 'config'),
    JUPYTER_GATEWAY_AUTH_TOKEN: gateway?.token,
  };
  const args = [
    '--no-browser',
    '--ip=127.0.0.1',
    `--port=${await freePort()}`,
    '--expose-app-in-browser',
    ...offlineLab,
  ];
  if (gateway) args.push(`--gateway-url=${gateway.url}`);
  const server = spawn(process.execPath, [dtor, 'lab', notebook, ...args], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const url = await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => {
      log += text;
      const match = /http:\/\/127\.0\.0\.1:\d+\/lab\S*token=\w+(?=\s)/.exec(log);
      if (match) resolve(match[0]);
    });
    server.on('exit', () => reject(new Error(`JupyterLab ended:\n${log}`)));
  });
  return { server, url };
}

export class Lab {
  opened = 0;

  constructor(page, home, close) {
    this.page = page;
    this.home = home;
    this.close = close;
  }

  /** Runs a JupyterLab command to its end. */
  command(id, args = {}) {
    return this.page.evaluate(([id, args]) => window.jupyterapp.commands.execute(id, args).then(() => {}), [id, args]);
  }

  kernelIs(status) {
    return this.page.waitForFunction((status) => {
      const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
      return kernel?.connectionStatus === 'connected' && kernel.status === status;
    }, status);
  }

  /** Waits for the page to have loaded, and for its notebook's kernel. */
  async ready() {
    await this.kernelIs('idle');
    await this.page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
    await this.page.evaluate(() => window.jupyterapp.shell.collapseLeft());
  }

  /** Opens a copy of another notebook in place of the open one, whose kernel ends. */
  async open(notebook) {
    const path = `${++this.opened}-${basename(notebook)}`;
    copyFileSync(notebook, join(this.home, 'notebooks', path));
    await this.page.evaluate(async (path) => {
      const { shell, serviceManager, commands } = window.jupyterapp;
      Array.from(shell.widgets('main')).forEach((widget) => widget.dispose());
      await serviceManager.sessions.shutdownAll();
      const panel = await commands.execute('docmanager:open', { path });
      await Promise.all([panel.revealed, panel.sessionContext.ready]);
      await panel.sessionContext.session.kernel.info;
    }, path);
    await this.kernelIs('idle');
  }

  /** Saves the notebook, and loads the page again. The kernel lives on. */
  async reload() {
    const path = await this.page.evaluate(async () => {
      const { context } = window.jupyterapp.shell.currentWidget;
      await context.save();
      return context.path;
    });
    await this.page.goto(new URL(`/lab/tree/${path}?reset`, this.page.url()).href);
    await this.ready();
  }

  /** Takes effect when the page is next loaded, as after `jupyter labextension disable`. */
  disableExtensions(...names) {
    const file = join(this.home, 'config', 'labconfig', 'page_config.json');
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify({ disabledExtensions: Object.fromEntries(names.map((name) => [name, true])) }));
  }

  async setTheme(theme) {
    await this.command('apputils:change-theme', { theme: themeName(theme) });
    await this.page.locator(`body[data-jp-theme-name="${themeName(theme)}"]`).waitFor({ state: 'attached' });
    await this.page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
  }

  async runAll() {
    await this.command('notebook:run-all-cells');
    await this.kernelIs('idle');
  }

  /** Types code into a new last cell and presses Ctrl+Enter. Returns the cell, without waiting for it to finish. */
  async startCell(code) {
    await this.command('notebook:select-all');
    await this.command('notebook:extend-marked-cells-bottom');
    await this.command('notebook:insert-cell-below');
    const cells = this.page.locator('.jp-Notebook .jp-Cell');
    const cell = cells.nth((await cells.count()) - 1);
    await cell.locator('.cm-content').click();
    await this.page.keyboard.insertText(code);
    await this.page.keyboard.press('Control+Enter');
    return cell;
  }

  /**
   * The whole notebook, in pictures of at most `height` pixels: FILE.png, FILE-2.png and so on. Returns their names.
   */
  async screenshot(file, height = 1600) {
    const { width } = this.page.viewportSize();
    const scroller = this.page.locator('.jp-NotebookPanel .jp-WindowedPanel-outer');
    const size = () => scroller.evaluate((node) => ({ total: node.scrollHeight, visible: node.clientHeight }));
    const before = await size();
    await this.page.setViewportSize({
      width,
      height: Math.min(height, this.page.viewportSize().height + before.total - before.visible),
    });
    await this.page.waitForTimeout(500);
    const { total, visible } = await size();
    const files = [];
    for (let top = 0; top < total - 5; top += visible) {
      await scroller.evaluate((node, top) => node.scrollTo(0, top), top);
      files.push(top === 0 ? file : file.replace(/(\.png)?$/, `-${files.length + 1}.png`));
      await this.page.screenshot({ path: files.at(-1) });
    }
    return files;
  }
}

/**
 * Opens a copy of the notebook, untrusted, and waits for its kernel. With a gateway ({url, token}), kernels run there.
 * @param {string} notebook
 * @param {{theme?: string, width?: number, gateway?: {url: string, token: string}}} options
 */
export async function openInLab(notebook, { theme, width = 1100, gateway } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'dtor lab-'));
  const copy = join(home, 'notebooks', basename(notebook));
  mkdirSync(dirname(copy));
  copyFileSync(notebook, copy);
  writeSettings(join(home, 'config'), theme);

  const { server, url } = await startLab(home, copy, gateway);
  let browser;
  const close = async () => {
    await browser?.close();
    if (server.kill()) await once(server, 'exit');
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  };
  try {
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args: quietChromium });
    const lab = new Lab(await browser.newPage({ viewport: { width, height: 700 } }), home, close);
    lab.page.setDefaultTimeout(150_000);
    await lab.page.goto(url);
    await lab.ready();
    return lab;
  } catch (error) {
    await close();
    throw error;
  }
}
