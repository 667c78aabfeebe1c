// The modules that JupyterLab lends to extensions. The build turns each import of one into a call of sharedModule().

const NAMES = [
  '@codemirror/language',
  '@codemirror/state',
  '@codemirror/view',
  '@jupyterlab/apputils',
  '@jupyterlab/cells',
  '@jupyterlab/codemirror',
  '@jupyterlab/notebook',
  '@jupyterlab/rendermime',
  '@lezer/common',
  '@lumino/widgets',
];

/** Module Federation's share scope: each module by its name and version. */
export type ShareScope = Record<string, Record<string, { loaded?: unknown; get(): Promise<() => unknown> }>>;

const modules = new Map<string, unknown>();

export async function borrow<Module>(scope: ShareScope, name: string): Promise<Module> {
  // Another extension may offer a version too. JupyterLab's own is the one in use, or else the first.
  const versions = Object.values(scope[name]);
  const create = await (versions.find(({ loaded }) => loaded) ?? versions[0]).get();
  return create() as Module;
}

export async function loadSharedModules(scope: ShareScope): Promise<void> {
  await Promise.all(NAMES.map(async (name) => modules.set(name, await borrow(scope, name))));
}

export function sharedModule(name: string): unknown {
  if (!modules.has(name)) throw new Error(`${name} is not listed in shared-modules.ts`);
  return modules.get(name);
}
