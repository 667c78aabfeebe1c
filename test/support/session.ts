// A real session in this thread. After every cell, the heap is audited and the facts are validated.
import { expect } from 'vitest';
import { audit } from '../../dist/engine.js';
import { createSession } from '../../dist/session.js';
import { expectDeclared, FACTS } from './facts.ts';

export { FACTS };

/** A class whose objects say when they go. */
export const NOISY = `class Noisy {
  public $other;
  function __construct(public $name = 'it') {}
  function __destruct() { echo "gone: $this->name\\n"; }
}`;

export interface CellOptions {
  input?: string[];
  interruptAfterPolls?: number;
  /** As JupyterLab sends them. */
  place?: { cellId: string; above?: string[] };
}

export function openNotebook(session = createSession()) {
  let cellNumber = 0;

  async function attempt(code: string, { input = [], interruptAfterPolls = Infinity, place }: CellOptions = {}) {
    const outputs: any[] = [];
    const prompts: string[] = [];
    let polls = 0;
    const channel = {
      emit: (output: unknown) => outputs.push(output),
      readLine: (prompt: string) => (prompts.push(prompt), input.shift() ?? null),
      takeInterrupt: () => ++polls === interruptAfterPolls,
    };
    const { report, ...outcome }: any = await session.execute(code, ++cellNumber, channel, place);
    expect(audit()).toEqual([]);
    const displays = outputs.filter(({ kind }) => kind === 'display').map(({ data }) => data);
    const allFacts = displays.filter((data) => FACTS in data).map((data) => data[FACTS]);
    allFacts.forEach(expectDeclared);
    return {
      outcome,
      report,
      outputs,
      prompts,
      displays,
      allFacts,
      facts: allFacts.at(-1),
      stdout: outputs
        .filter(({ name }) => name === 'stdout')
        .map(({ text }) => text)
        .join(''),
      result: outputs.find(({ kind }) => kind === 'result')?.data['text/plain'],
      text: displays.map((data) => data['text/plain']).join('\n'),
      html: displays.map((data) => data['text/html'] ?? '').join('\n'),
    };
  }

  /** Runs a cell that must succeed. */
  async function run(code: string, options?: CellOptions) {
    const cell = await attempt(code, options);
    expect(cell.outcome).toEqual({ status: 'ok' });
    return cell;
  }

  return { session, attempt, run };
}

export async function notebookWith(...cells: string[]) {
  const notebook = openNotebook();
  for (const cell of cells) await notebook.run(cell);
  return notebook;
}
