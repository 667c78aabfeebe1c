// What takes memory without being a value: compiled code, output buffers and PHP's own lists of callbacks.
import { compiledFiles } from '../../php/compiler/code-size.ts';
import { sumOfBlocks, ZVAL_SIZE } from '../../php/heap/blocks.ts';
import { output } from '../../php/runtime/output.ts';
import { request } from '../../php/runtime/request.ts';
import { isTracked } from '../heap-index.ts';
import type { GrowthCause, LoadedCode } from '../facts/leaks.ts';
import { fileName, readable } from '../labels.ts';
import type { Census } from './mark.ts';
import { bytesOfValue } from './retained.ts';

const EVAL = /^(.*)\((\d+)\) : eval\(\)'d code$/s;
export const BUFFERED_OUTPUT = 'buffered output';
const NOTHING_COMPILED = { bytes: 0, times: 0, classes: 0 };

/** `key` is the same whenever the same thing grows, and `amount` says by how much it has. */
export interface OtherCause {
  key: string;
  amount: number;
  facts: GrowthCause;
}

function otherCause(kind: GrowthCause['kind'], path: string, amount: number, bytes: number, count: number): OtherCause {
  return {
    key: path,
    amount,
    facts: { kind, path, bytes: Math.max(bytes, 0), count, target: null, holds: [], beside: [], alsoKeptBy: [] },
  };
}

function compiledBy(file: string): string {
  const [, caller, line] = EVAL.exec(file) ?? [];
  return caller === undefined ? `each include of ${fileName(file)}` : `eval() at ${fileName(caller)} line ${line}`;
}

export class Overhead {
  private readonly files = new Map(compiledFiles());
  private readonly codeBytes: number;
  private readonly classes = request.linkedClasses.filter((cls) => !cls.isBuiltin).length;
  private readonly buffers = { count: 0, bytes: 0, length: 0 };
  /** By what PHP holds them as, the callbacks that are no values of their own, such as a function's name. */
  private readonly names = new Map<string, number>();

  private readonly tables = {
    'the global variables': [...request.globals.entries()].length,
    'the constants': request.constants.size,
  };

  constructor({ index, isLiteral }: Census) {
    this.codeBytes = request.memory.kept;
    for (let id = isLiteral.indexOf(1); id >= 0; id = isLiteral.indexOf(1, id + 1)) {
      this.codeBytes += bytesOfValue(index.nodes[id].value);
    }
    for (const state of request.extensions) {
      state.visit?.((slot, kind, key) => {
        if (kind !== 'internal' || slot === undefined || slot === null) return;
        if (!isTracked(slot) || isLiteral[index.find(slot)?.id ?? 0] === 1) {
          this.names.set(String(key), (this.names.get(String(key)) ?? 0) + 1);
        }
      });
    }
    const { buffers } = output();
    this.buffers.count = buffers.length;
    this.buffers.bytes = sumOfBlocks((visit) => output().visitBlocks(visit));
    for (const { text } of buffers) this.buffers.length += text.length;
  }

  /** Code that makes a new name on each run leaks, though no one variable grows. */
  tablesSince(earlier: Overhead): OtherCause[] {
    return (['the global variables', 'the constants'] as const).map((name) => {
      const more = this.tables[name] - earlier.tables[name];
      return otherCause('engine', name, more, 0, more);
    });
  }

  /** Code that was compiled only once is `loaded`, and no cause: it will not come again. */
  since(earlier: Overhead): { causes: OtherCause[]; loaded: LoadedCode } {
    const causes: OtherCause[] = [];
    const loaded = { files: 0, classes: this.classes - earlier.classes, bytes: this.codeBytes - earlier.codeBytes };
    for (const [file, now] of this.files) {
      const then = earlier.files.get(file) ?? NOTHING_COMPILED;
      const [bytes, times, classes] = [now.bytes - then.bytes, now.times - then.times, now.classes - then.classes];
      if (times > 0 && now.times === 1) loaded.files++;
      if (times === 0 || now.times === 1) continue;
      const cause = otherCause('code', `code compiled by ${compiledBy(file)}`, times, bytes, times);
      if (classes > 0) cause.facts.classes = classes;
      causes.push(cause);
      loaded.bytes -= bytes;
      loaded.classes -= classes;
    }
    for (const [name, count] of this.names) {
      const more = count - (earlier.names.get(name) ?? 0);
      causes.push(otherCause('engine', `PHP's list of each ${readable(name)}`, more, more * ZVAL_SIZE, more));
    }
    const [count, bytes, length] = (['count', 'bytes', 'length'] as const).map(
      (field) => this.buffers[field] - earlier.buffers[field],
    );
    const opened = otherCause('engine', 'the open output buffers', count, bytes, count);
    causes.push(count > 0 ? opened : otherCause('engine', BUFFERED_OUTPUT, length, bytes, 0));
    return { causes, loaded: { ...loaded, classes: Math.max(loaded.classes, 0), bytes: Math.max(loaded.bytes, 0) } };
  }
}
