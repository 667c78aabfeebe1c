// The images that an exported page can hold.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { extname, isAbsolute, relative, resolve, sep } from 'node:path';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { type Cell, joinLines } from '../notebook/notebook-file.ts';

const TYPES: Partial<Record<string, string>> = {
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
};
const DATA_URL = /^data:image\/(?:svg\+xml|png|jpeg|gif|webp)[;,]/;
const ATTACHMENT = 'attachment:';

/** The image in an output or an attachment. An SVG can run no script as an `<img>`. */
export function dataUrlIn(bundle: JsonObject): string | null {
  for (const type of Object.values(TYPES)) {
    const content = joinLines(bundle[type!]);
    if (typeof content !== 'string') continue;
    const bytes = Buffer.from(content, content.trimStart().startsWith('<') ? 'utf8' : 'base64');
    return `data:${type};base64,${bytes.toString('base64')}`;
  }
  return null;
}

/** A stranger's notebook must not get a private picture published, so only the notebook's own folder counts. */
function fileBeside(folder: string, name: string): string | null {
  const path = realpathSync(resolve(folder, name));
  const within = relative(realpathSync(folder), path);
  const type = TYPES[extname(path).toLowerCase()];
  const isPrivate = isAbsolute(within) || within.split(sep).some((part) => part.startsWith('.'));
  if (type === undefined || isPrivate || !statSync(path).isFile()) return null;
  return `data:${type};base64,${readFileSync(path, 'base64')}`;
}

/** Null for an image that is elsewhere, or missing. */
export function embeddedImage(source: string, { attachments }: Cell, folder: string): string | null {
  if (DATA_URL.test(source)) return source;
  try {
    const name = decodeURI(source);
    if (!name.startsWith(ATTACHMENT)) return fileBeside(folder, name);
    const bundle = isJsonObject(attachments) ? attachments[name.slice(ATTACHMENT.length)] : undefined;
    return isJsonObject(bundle) ? dataUrlIn(bundle) : null;
  } catch {
    return null;
  }
}
