import { fileName, plural } from '../inspect/labels.ts';
import type { FileEffect } from '../php/timeline/preview-host.ts';

/** What a preview kept from happening, as a phrase that follows "It would". */
export function describeEffect({ action, path: rawPath, bytes = 0, to = '' }: FileEffect): string {
  const path = fileName(rawPath);
  switch (action) {
    case 'create':
    case 'delete':
    case 'touch':
      return `${action} ${path}`;
    case 'write':
      return `write ${plural(bytes, 'byte')} to ${path}`;
    case 'truncate':
      return bytes === 0 ? `empty ${path}` : `cut ${path} to ${plural(bytes, 'byte')}`;
    case 'rename':
      return `rename ${path} to ${fileName(to)}`;
    case 'mkdir':
      return `create the folder ${path}`;
    case 'rmdir':
      return `remove the folder ${path}`;
    case 'link':
      return `link ${path} to ${fileName(to)}`;
    case 'chmod':
      return `change the permissions of ${path}`;
    case 'read':
      return `read from ${path}`;
  }
}
