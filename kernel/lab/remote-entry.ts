// What JupyterLab loads: a Module Federation container, from which it then gets the plugins.
import { loadSharedModules, type ShareScope } from './shared-modules.ts';

declare global {
  var _JUPYTERLAB: Record<string, unknown> | undefined;
}

let shareScope: ShareScope;

(globalThis._JUPYTERLAB ??= {})['dtor-lab'] = {
  init(scope: ShareScope): void {
    shareScope = scope;
  },
  async get(): Promise<() => object> {
    await loadSharedModules(shareScope);
    const { plugins } = await import('./plugins.ts');
    return () => ({ __esModule: true, default: plugins });
  },
};
