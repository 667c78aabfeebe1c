// JupyterLab shows only a cell's first 50 outputs. The stills of `%%step` can be more, and its player comes after them.
import { CodeCell } from '@jupyterlab/cells';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { factsIn } from '../../views/bundle.ts';

/** Room for every still, with what the program prints between them. */
const ROOM = 200;
/** A result, an error or a note may follow the player. */
const LAST_FEW = 5;

function endsInPlayer({ model: { outputs } }: CodeCell): boolean {
  const last = Array.from({ length: Math.min(LAST_FEW, outputs.length) }, (_, at) =>
    outputs.get(outputs.length - 1 - at),
  );
  return last.some(({ data }) => factsIn(data).film !== undefined);
}

export function makeRoomForPlayers({ content }: NotebookPanel): void {
  const check = (): void => {
    for (const cell of content.widgets) {
      if (!(cell instanceof CodeCell) || cell.outputArea.maxNumberOutputs >= ROOM) continue;
      if (cell.model.outputs.length > cell.outputArea.maxNumberOutputs && endsInPlayer(cell)) {
        cell.outputArea.maxNumberOutputs = ROOM;
      }
    }
  };
  check();
  // By then the output area has taken in the change too.
  content.modelContentChanged.connect(() => queueMicrotask(check));
}
