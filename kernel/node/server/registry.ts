// The server's kernels, and its sessions: Jupyter's word for a document tied to a kernel.
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { KERNEL_NAME } from '../kernelspec.ts';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { HostedKernel } from './hosted-kernel.ts';
import type { ServerOptions } from './options.ts';
import { Refusal } from './refusal.ts';

export interface DocumentSession {
  id: string;
  path: string;
  name: string;
  type: string;
  kernel: HostedKernel;
}

function optionalString(object: unknown, field: string): string | undefined {
  const value = isJsonObject(object) ? (object[field] ?? undefined) : undefined;
  if (value !== undefined && typeof value !== 'string') throw new Refusal(400, `"${field}" must be a string`);
  return value;
}

/** A client on another machine names folders that are not here. Its kernels run in the server's own. */
function workingFolder(wanted: string): string {
  try {
    return statSync(wanted).isDirectory() ? resolve(wanted) : process.cwd();
  } catch {
    return process.cwd();
  }
}

export function sessionModel({ id, path, name, type, kernel }: DocumentSession): JsonObject {
  return { id, path, name, type, kernel: kernel.model(), notebook: { path, name } };
}

export class Registry {
  readonly kernels = new Map<string, HostedKernel>();
  readonly sessions = new Map<string, DocumentSession>();
  private readonly options: ServerOptions;

  constructor(options: ServerOptions) {
    this.options = options;
  }

  kernel(id: string): HostedKernel {
    const kernel = this.kernels.get(id);
    if (!kernel) throw new Refusal(404, `Kernel does not exist: ${id}`);
    return kernel;
  }

  session(id: string): DocumentSession {
    const session = this.sessions.get(id);
    if (!session) throw new Refusal(404, `Session does not exist: ${id}`);
    return session;
  }

  startKernel(request: JsonObject): HostedKernel {
    const name = optionalString(request, 'name') || KERNEL_NAME;
    if (name !== KERNEL_NAME) throw new Refusal(404, `There is no kernel named "${name}", only "${KERNEL_NAME}"`);
    if (this.kernels.size >= this.options.maxKernels) {
      throw new Refusal(
        503,
        `The limit of ${this.options.maxKernels} kernels is reached. Shut one down, or raise --max-kernels.`,
      );
    }
    const folder =
      optionalString(request.env, 'KERNEL_WORKING_DIR') ?? join('.', optionalString(request, 'path') ?? '');
    const kernel = new HostedKernel(workingFolder(folder), this.options, () => this.forget(kernel));
    this.kernels.set(kernel.id, kernel);
    return kernel;
  }

  /** A path has one session, which is how two windows on a notebook come to share a kernel. */
  openSession(request: JsonObject): DocumentSession {
    const path = optionalString(request, 'path') ?? optionalString(request.notebook, 'path');
    if (path === undefined) throw new Refusal(400, 'A session needs a "path"');
    const existing = [...this.sessions.values()].find((session) => session.path === path);
    if (existing) return existing;
    const name = optionalString(request, 'name') ?? '';
    const type = optionalString(request, 'type') ?? 'notebook';
    const session = { id: crypto.randomUUID(), path, name, type, kernel: this.kernelFor(request.kernel, path) };
    this.sessions.set(session.id, session);
    return session;
  }

  async changeSession(session: DocumentSession, request: JsonObject): Promise<DocumentSession> {
    const [path, name, type] = (['path', 'name', 'type'] as const).map(
      (field) => optionalString(request, field) ?? session[field],
    );
    const previous = session.kernel;
    Object.assign(session, {
      path,
      name,
      type,
      kernel: request.kernel ? this.kernelFor(request.kernel, path) : previous,
    });
    await this.endIfUnused(previous);
    return session;
  }

  async closeSession(session: DocumentSession): Promise<void> {
    this.sessions.delete(session.id);
    await this.endIfUnused(session.kernel);
  }

  private kernelFor(wanted: unknown, documentPath: string): HostedKernel {
    const id = optionalString(wanted, 'id');
    return id
      ? this.kernel(id)
      : this.startKernel({ name: optionalString(wanted, 'name'), path: dirname(documentPath) });
  }

  private async endIfUnused(kernel: HostedKernel): Promise<void> {
    if (![...this.sessions.values()].some((session) => session.kernel === kernel)) await kernel.end();
  }

  private forget(kernel: HostedKernel): void {
    this.kernels.delete(kernel.id);
    for (const session of this.sessions.values()) {
      if (session.kernel === kernel) this.sessions.delete(session.id);
    }
  }
}
