// Has a kernel check all that it ran against real PHP.
import type { VerifyResult } from '../../inspect/facts.ts';
import { isJsonObject } from '../../jupyter/messages.ts';
import type { HeadlessKernel } from './headless-kernel.ts';

export interface Verification {
  report: string;
  /** Why the notebook fails. */
  problem: string | null;
}

function nameCells(cells: number[]): string {
  return cells.length === 1 ? `cell ${cells[0]}` : `cells ${cells[0]} to ${cells.at(-1)!}`;
}

/** What should have been compared and was not. Few people have every PHP that a `%%compare` covers. */
function gapsIn({ agrees, kind, version, cells, cellsLeftOut, hasPhp }: VerifyResult): string[] {
  if (agrees !== null) {
    return cellsLeftOut.length === 0 ? [] : [`${nameCells(cellsLeftOut)} (after the error in cell ${cells.at(-1)!})`];
  }
  if (kind === 'request') return [`${nameCells([...new Set([...cells, ...cellsLeftOut])])} (PHP ${version})`];
  return hasPhp ? [`the %%compare in cell ${cells[0]} (PHP ${version})`] : [];
}

function problemOf(results: VerifyResult[]): string | null {
  const gaps = results.flatMap(gapsIn);
  const isAllInVain = results.length > 0 && results.every(({ agrees }) => agrees === null);
  const problems = [
    ...(results.some(({ agrees }) => agrees === false) ? ['real PHP disagrees'] : []),
    ...(isAllInVain ? ['nothing could be compared with real PHP'] : []),
    ...(gaps.length > 0 ? [`not compared: ${gaps.join(', ')}`] : []),
  ];
  return problems.length > 0 ? problems.join('; ') : null;
}

export async function verifyKernel(kernel: HeadlessKernel, seconds: number, inPlace = false): Promise<Verification> {
  const { outputs, error } = await kernel.run(`%verify --all --timeout ${seconds}${inPlace ? ' --in-place' : ''}`, 0);
  const data = outputs.at(-1)?.data;
  if (error !== null || !isJsonObject(data)) return { report: error ?? '', problem: 'could not be verified' };
  const { requests } = data['application/vnd.dtor+json'] as { requests: VerifyResult[] };
  return { report: String(data['text/plain']), problem: problemOf(requests) };
}
