// Reads and writes nbformat 4 in Jupyter's own layout, so that a run changes outputs and nothing else.
import { KERNEL_NAME } from '../kernelspec.ts';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';

export interface Cell extends JsonObject {
  cell_type: string;
  source: string | string[];
  metadata: JsonObject;
  outputs?: JsonObject[];
}
export interface Notebook extends JsonObject {
  metadata: JsonObject;
  cells: Cell[];
}

// JavaScript would rewrite 1.0 and round a long integer, so such numbers travel as strings with this prefix.
const EXACT_NUMBER = `${crypto.randomUUID()}:`;

function protectNumbers(json: string): string {
  let inString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' || String(Number(token)) === token ? token : `"${EXACT_NUMBER}${token}"`;
  });
}

export function joinLines(text: unknown): unknown {
  return Array.isArray(text) && text.every((line) => typeof line === 'string') ? text.join('') : text;
}

export function sourceOf(cell: Cell): string {
  return joinLines(cell.source) as string;
}

export function hasTag({ metadata: { tags } }: Cell, tag: string): boolean {
  return Array.isArray(tags) && tags.includes(tag);
}

export function isRunnable(cell: Cell): boolean {
  return cell.cell_type === 'code' && sourceOf(cell).trim() !== '' && !hasTag(cell, 'skip-execution');
}

function isCell(cell: unknown): boolean {
  if (!isJsonObject(cell) || typeof cell.cell_type !== 'string' || !isJsonObject(cell.metadata)) return false;
  const hasOutputs = Array.isArray(cell.outputs) && cell.outputs.every(isJsonObject);
  return typeof joinLines(cell.source) === 'string' && (cell.cell_type !== 'code' || hasOutputs);
}

function checkShape(value: unknown): Notebook {
  if (!isJsonObject(value) || typeof value.nbformat !== 'number') {
    throw new Error('not a notebook: it has no "nbformat"');
  }
  if (value.nbformat !== 4) {
    throw new Error(`in nbformat ${value.nbformat}, and dtor reads nbformat 4. Save it in Jupyter to convert it.`);
  }
  if (!Array.isArray(value.cells) || !isJsonObject(value.metadata)) {
    throw new Error('not a notebook: it lacks "cells" or "metadata"');
  }
  const broken = value.cells.findIndex((cell) => !isCell(cell));
  if (broken >= 0) throw new Error(`not a valid notebook: cell ${broken + 1} is malformed`);
  return value as Notebook;
}

function checkKernel({ metadata: { kernelspec, language_info: language } }: Notebook): void {
  if (isJsonObject(kernelspec) && typeof kernelspec.name === 'string') {
    if (kernelspec.name !== KERNEL_NAME) {
      throw new Error(`a notebook for the kernel "${kernelspec.name}", not "${KERNEL_NAME}"`);
    }
  } else if (isJsonObject(language) && typeof language.name === 'string' && language.name.toLowerCase() !== 'php') {
    throw new Error(`a notebook in the language "${language.name}", not PHP`);
  }
}

export function parseNotebook(bytes: Buffer): Notebook {
  // Accepting it would let --check pass a notebook that its readers cannot open.
  if (bytes.toString('utf8', 0, 3) === '\ufeff') {
    throw new Error('starts with a BOM, which Jupyter refuses too. Save it as UTF-8 without one.');
  }
  let text: string;
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    JSON.parse(text);
  } catch (error) {
    throw new Error(`not a notebook: it is not ${error instanceof SyntaxError ? 'JSON' : 'UTF-8 text'}`);
  }
  const notebook = checkShape(JSON.parse(protectNumbers(text)));
  checkKernel(notebook);
  return notebook;
}

export function formatJson(value: unknown): string {
  const sortKeys = (_key: string, each: unknown): unknown =>
    isJsonObject(each) ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each;
  return `${JSON.stringify(value, sortKeys, 1).replace(new RegExp(`"${EXACT_NUMBER}([^"]*)"`, 'g'), '$1')}\n`;
}
