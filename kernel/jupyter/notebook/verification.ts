// Has a kernel check all that it ran against real PHP.
import { isJsonObject } from '../messages.ts';
import type { HeadlessKernel } from './headless-kernel.ts';

export interface Verification {
  report: string;
  /** Why the notebook fails. One that can be compared only in part does not. */
  problem: string | null;
}

export async function verifyKernel(kernel: HeadlessKernel, seconds: number): Promise<Verification> {
  const { outputs, error } = await kernel.run(`%verify --all --timeout ${seconds}`, 0);
  const data = outputs.at(-1)?.data;
  if (error !== null || !isJsonObject(data)) return { report: error ?? '', problem: 'could not be verified' };
  const { requests } = data['application/vnd.dtor+json'] as { requests: { agrees: boolean | null }[] };
  const verdicts = requests.map(({ agrees }) => agrees);
  const nothingCompared = verdicts.includes(null) && !verdicts.includes(true);
  const problem = verdicts.includes(false) ? 'real PHP disagrees' : nothingCompared ? 'nothing could be compared with real PHP' : null;
  return { report: String(data['text/plain']), problem };
}
