// The requests that only look: each turns a request's content into a reply's.
import type { RemoteSession } from '../session/protocol.ts';
import { DTOR_VERSION } from './version.ts';
import { type JsonObject, PROTOCOL_VERSION } from './messages.ts';

export function kernelInfo(hasDebugger: boolean): JsonObject {
  return {
    protocol_version: PROTOCOL_VERSION,
    implementation: 'dtor',
    implementation_version: DTOR_VERSION,
    language_info: {
      name: 'php',
      version: '8.5',
      mimetype: 'text/x-php',
      file_extension: '.php',
      // The PHP modes of Pygments and JupyterLab colour nothing in a cell without `<?php`. Zephir is the nearest.
      pygments_lexer: 'zephir',
      // dtor's extension brings this language. Without it, JupyterLab goes by the MIME type.
      codemirror_mode: { name: 'dtor-php', mime: 'text/javascript' },
    },
    banner: `dtor ${DTOR_VERSION}: PHP 8.5, showing when each object is destroyed, and why. Type %help for the magics.`,
    help_links: [{ text: 'PHP manual', url: 'https://www.php.net/manual/' }],
    debugger: hasDebugger,
    supported_features: hasDebugger ? ['debugger'] : [],
  };
}

export function codeOf(request: JsonObject): string {
  if (typeof request.code !== 'string') throw new TypeError('The request needs "code", a string');
  return request.code;
}

// Jupyter counts a cursor in code points, and the session in UTF-16 code units.
function cursorOf(request: JsonObject): number {
  const code = codeOf(request);
  if (typeof request.cursor_pos !== 'number') return code.length;
  return Array.from(code).slice(0, Math.max(0, request.cursor_pos)).join('').length;
}

function codePointsBefore(code: string, offset: number): number {
  return Array.from(code.slice(0, offset)).length;
}

export async function complete(session: RemoteSession, request: JsonObject): Promise<JsonObject> {
  const code = codeOf(request);
  const completion = await session.complete(code, cursorOf(request));
  const start = codePointsBefore(code, completion.start);
  const end = codePointsBefore(code, completion.end);
  return {
    matches: completion.matches.map((match) => match.text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: completion.matches.map((match) => ({ ...match, start, end })) },
  };
}

export async function inspect(session: RemoteSession, request: JsonObject): Promise<JsonObject> {
  const data = await session.inspect(codeOf(request), cursorOf(request));
  return { found: data !== null, data: data ?? {}, metadata: {} };
}
