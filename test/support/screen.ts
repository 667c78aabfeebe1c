// A notebook whose cells have ids, as in JupyterLab.
import { expect } from 'vitest';
import { type CellOptions, openNotebook } from './session.ts';

/** `cells` are by id, from the top. Without the extension, the kernel is told the id alone. */
export function onScreen(cells: Record<string, string>, { extension = true } = {}) {
  const notebook = openNotebook();

  /** Runs a cell, after giving it new code if there is any. */
  function attempt(cellId: string, code = cells[cellId], options: CellOptions = {}) {
    cells[cellId] = code;
    const ids = Object.keys(cells);
    const above = extension ? ids.slice(0, ids.indexOf(cellId)) : undefined;
    return notebook.attempt(code, { ...options, place: { cellId, above } });
  }

  async function run(...args: Parameters<typeof attempt>) {
    const cell = await attempt(...args);
    expect(cell.outcome).toEqual({ status: 'ok' });
    return cell;
  }

  async function runAll() {
    let stdout = '';
    for (const id of Object.keys(cells)) stdout += (await run(id)).stdout;
    return stdout;
  }

  /** Looks at the end of the timeline, as a console would. */
  const ask = async (magic: string) => notebook.run(magic);
  const timeline = async () => (await ask('%cells')).facts.cells.map(({ cellId }: any) => cellId).join(' ');

  return { session: notebook.session, attempt, run, runAll, ask, timeline };
}
