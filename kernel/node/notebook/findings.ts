// What `--fail-on` looks at.
import type { FactsOf } from '../../inspect/facts.ts';
import type { Finding } from '../../inspect/facts/run.ts';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import type { HeadlessKernel } from './headless-kernel.ts';
import { isRunnable, type Notebook } from './notebook-file.ts';

export interface Search {
  findings: Finding[];
  /** Clauses on what could not be searched. */
  gaps: string[];
}

function factsOf({ data }: JsonObject): JsonObject | undefined {
  const facts = isJsonObject(data) ? data['application/vnd.dtor+json'] : undefined;
  return isJsonObject(facts) ? facts : undefined;
}

export function searchOfRun({ findings, script, compiles, limit }: FactsOf<'%run'>): Search {
  const gaps = [
    ...(compiles ? [] : [`${script} does not compile`]),
    ...(limit === null ? [] : [`${script} met a limit of dtor's: ${limit}`]),
  ];
  return { findings, gaps };
}

/** Those of the scripts that the notebook has run, and its own. `seconds` is the time limit for one cell. */
export async function findingsOf({ cells }: Notebook, kernel: HeadlessKernel, seconds: number): Promise<Search> {
  const ran = cells.filter(isRunnable);
  const searches = ran
    .flatMap(({ outputs }) => outputs!.map(factsOf))
    .filter((facts) => facts?.magic === '%run' || facts?.magic === '%%run')
    .map((facts) => searchOfRun(facts as FactsOf<'%run'>));
  // It replays every cell, and previews the shutdown.
  const { outputs, error } = await kernel.run('%findings', Math.min(seconds * (2 * ran.length + 1), 2 ** 21));
  const own = outputs.map(factsOf).at(-1) as FactsOf<'%findings'> | undefined;
  searches.push(own ? { findings: own.findings, gaps: own.limits } : { findings: [], gaps: [error!] });
  return { findings: searches.flatMap(({ findings }) => findings), gaps: searches.flatMap(({ gaps }) => gaps) };
}
