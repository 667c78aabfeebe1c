// A cell's stored outputs, as what there is to show. Any field may be missing or of the wrong type.
import { stripVTControlCharacters } from 'node:util';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import type { Cell } from '../notebook/notebook-file.ts';
import { normalize } from '../notebook/outputs.ts';
import { applyOverwrites } from '../notebook/overwriting.ts';
import { dataUrlIn } from './images.ts';
import { FACTS_TYPE } from './page.ts';

export type Output =
  | { kind: 'text'; text: string; isError: boolean }
  /** One of dtor's own, whose text says all that its HTML does. */
  | { kind: 'report'; html: string; text: string; facts: JsonObject }
  | { kind: 'html' | 'markdown'; source: string }
  | { kind: 'image'; url: string };

/** What a terminal would act on is left out, or made visible. */
function plain(text: string): string {
  const visible = (control: string): string => String.fromCharCode(0x2400 + control.charCodeAt(0));
  return stripVTControlCharacters(text)
    .replace(/\r\n/g, '\n')
    .replace(/[\x00-\x08\x0b-\x1f]/g, visible)
    .replace(/\n$/, '');
}

function textOf(value: unknown): string | null {
  return typeof value === 'string' ? value : null;
}

function displayed(data: JsonObject): Output {
  const [html, markdown, text] = ['html', 'markdown', 'plain'].map((type) => textOf(data[`text/${type}`]));
  const [facts, url] = [data[FACTS_TYPE], dataUrlIn(data)];
  // A program's own HTML is its text too.
  if (html !== null && text !== null && html !== text) {
    return { kind: 'report', html, text: plain(text), facts: isJsonObject(facts) ? facts : {} };
  }
  if (html !== null) return { kind: 'html', source: html };
  if (markdown !== null) return { kind: 'markdown', source: markdown };
  if (url !== null) return { kind: 'image', url };
  return { kind: 'text', text: plain(text ?? `[${Object.keys(data).join(', ')}]`), isError: false };
}

function describeError({ traceback, ename, evalue }: JsonObject): string {
  const lines = [traceback].flat().flatMap((line) => textOf(line) ?? []);
  return lines.length > 0 ? lines.join('\n') : `${textOf(ename) ?? 'Error'}: ${textOf(evalue) ?? ''}`;
}

export function outputsOf(cell: Cell): Output[] {
  return normalize(cell.outputs ?? []).map((output) => {
    if (output.output_type === 'error') return { kind: 'text', text: plain(describeError(output)), isError: true };
    if (output.output_type !== 'stream') return displayed(isJsonObject(output.data) ? output.data : {});
    return { kind: 'text', text: plain(applyOverwrites(textOf(output.text) ?? '')), isError: output.name === 'stderr' };
  });
}
