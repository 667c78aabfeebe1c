import { oneLine } from '../inspect/labels.ts';
import { compare } from './compare.ts';
import { exportMagic } from './export.ts';
import { gc } from './gc.ts';
import { graph } from './graph.ts';
import { growth, mark } from './growth.ts';
import { helpFor } from './help.ts';
import type { Magic } from './magic.ts';
import { php } from './php.ts';
import { refcount } from './refcount.ts';
import { reset } from './reset.ts';
import { shutdown } from './shutdown.ts';
import { step } from './step.ts';
import { trace, traceCell } from './trace.ts';
import { verify } from './verify.ts';
import { whatif } from './whatif.ts';
import { who } from './who.ts';
import { why } from './why.ts';

/** In the order in which `%help` lists them. */
export const MAGICS: Magic[] = [
  refcount,
  graph,
  shutdown,
  why,
  whatif,
  gc,
  trace,
  traceCell,
  step,
  mark,
  growth,
  who,
  reset,
  php,
  compare,
  exportMagic,
  verify,
  helpFor({ all: () => MAGICS, explainUnknown }),
];

export function findMagic(name: string): Magic | undefined {
  return MAGICS.find((magic) => magic.name === name);
}

/** Says that there is no such magic, and which was probably meant. */
export function explainUnknown(name: string): string {
  const bare = (text: string): string => text.replace(/^%+/, '').toLowerCase();
  const distance = (magic: Magic): number => {
    return bare(name).length > 2 && bare(magic.name).startsWith(bare(name))
      ? 1
      : editDistance(bare(name).slice(0, 40), bare(magic.name));
  };
  const nearest = MAGICS.reduce((best, magic) => (distance(magic) < distance(best) ? magic : best));
  const advice = distance(nearest) <= 2 ? `Did you mean ${nearest.name}?` : '%help lists them all.';
  return `There is no magic ${oneLine(name)}. ${advice}`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < to.length; column++) {
      next.push(Math.min(next[column] + 1, row[column + 1] + 1, row[column] + (from[line] === to[column] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length];
}
