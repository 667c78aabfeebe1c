// Jupyter's REST API for kernelspecs, kernels and sessions.
import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { DTOR_VERSION } from '../../jupyter/version.ts';
import { packagePath } from '../installation.ts';
import { KERNEL_NAME, kernelspec, LOGOS } from '../kernelspec.ts';
import type { JsonObject } from '../../jupyter/messages.ts';
import { Refusal } from './refusal.ts';
import { type Registry, sessionModel } from './registry.ts';

const NOT_UPGRADED =
  'This address takes WebSocket connections. A proxy has to pass on the headers Upgrade and Connection';

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

/** `params` are the parts of the path that stand at its pattern's stars. */
type Handler = (registry: Registry, params: string[], body: JsonObject) => Reply | Promise<Reply>;

export function json(value: unknown, status = 200, headers = {}): Reply {
  return { status, headers: { 'Content-Type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

function created(collection: string, model: JsonObject): Reply {
  return json(model, 201, { Location: `/api/${collection}/${model.id as string}` });
}

async function noContent(work: Promise<void> | void): Promise<Reply> {
  await work;
  return { status: 204 };
}

function kernelspecModel(name: string): JsonObject {
  if (name !== KERNEL_NAME) throw new Refusal(404, `Kernel spec ${name} not found`);
  const resources = Object.fromEntries(LOGOS.map((file) => [parse(file).name, `/kernelspecs/${name}/${file}`]));
  return { name, spec: kernelspec(), resources };
}

function logo(name: string, file: string): Reply {
  if (name !== KERNEL_NAME || !LOGOS.includes(file)) throw new Refusal(404, 'There is no such kernel resource');
  const type = file.endsWith('.svg') ? 'image/svg+xml' : 'image/png';
  return { status: 200, headers: { 'Content-Type': type }, body: readFileSync(packagePath(`kernelspec/${file}`)) };
}

export const ROUTES: Record<string, Partial<Record<string, Handler>>> = {
  '/api': { GET: () => json({ version: DTOR_VERSION }) },
  '/api/kernelspecs': {
    GET: () => json({ default: KERNEL_NAME, kernelspecs: { [KERNEL_NAME]: kernelspecModel(KERNEL_NAME) } }),
  },
  '/api/kernelspecs/*': { GET: (_, [name]) => json(kernelspecModel(name)) },
  '/kernelspecs/*/*': { GET: (_, [name, file]) => logo(name, file) },
  '/api/kernels': {
    GET: (registry) => json([...registry.kernels.values()].map((kernel) => kernel.model())),
    POST: (registry, _, body) => created('kernels', registry.startKernel(body).model()),
  },
  '/api/kernels/*': {
    GET: (registry, [id]) => json(registry.kernel(id).model()),
    DELETE: (registry, [id]) => noContent(registry.kernel(id).end()),
  },
  '/api/kernels/*/interrupt': { POST: (registry, [id]) => noContent(registry.kernel(id).interrupt()) },
  '/api/kernels/*/restart': {
    async POST(registry, [id]) {
      await registry.kernel(id).restart();
      return json(registry.kernel(id).model());
    },
  },
  '/api/kernels/*/channels': { GET: () => json({ message: NOT_UPGRADED }, 426, { Upgrade: 'websocket' }) },
  '/api/sessions': {
    GET: (registry) => json([...registry.sessions.values()].map(sessionModel)),
    POST: (registry, _, body) => created('sessions', sessionModel(registry.openSession(body))),
  },
  '/api/sessions/*': {
    GET: (registry, [id]) => json(sessionModel(registry.session(id))),
    PATCH: async (registry, [id], body) => json(sessionModel(await registry.changeSession(registry.session(id), body))),
    DELETE: (registry, [id]) => noContent(registry.closeSession(registry.session(id))),
  },
};

export function findRoute(path: string): { pattern: string; params: string[] } {
  for (const pattern of Object.keys(ROUTES)) {
    const match = new RegExp(`^${pattern.replaceAll('*', '([^/]+)')}/?$`).exec(path);
    if (match) return { pattern, params: match.slice(1) };
  }
  throw new Refusal(
    404,
    'Not found. This server has kernels but no pages: give its URL to VS Code or to JupyterLab as a gateway.',
  );
}
