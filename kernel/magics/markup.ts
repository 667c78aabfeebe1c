import { request } from '../php/runtime/request.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import { type Magic, UsageError } from './magic.ts';

function markupMagic(kind: 'html' | 'markdown', language: string, example: string): Magic {
  return {
    name: `%%${kind}`,
    summary: `Show the rest of this cell as ${language}`,
    description: `No PHP in it is run. From PHP, call Dtor\\${kind}().`,
    example: `%%${kind}\n${example}`,
    body: 'text',
    run({ body }) {
      if (body.trim() === '') throw new UsageError(`the ${language} goes on the lines below it`);
      request.host.display?.({ kind, text: encodeUtf8(body) });
    },
  };
}

export const html = markupMagic('html', 'HTML', '<b>Bold</b> words');
export const markdown = markupMagic('markdown', 'Markdown', '**Bold** words');
