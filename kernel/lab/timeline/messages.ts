// What the user is asked and told about running cells.
import { Dialog, Notification, showDialog } from '@jupyterlab/apputils';
import type { ScriptCell } from './cells.ts';

const SHOWN_FOR_MILLISECONDS = 12_000;

/** By its prompt. A piece of a cell that was split has none, and goes by its first line. */
function nameOf({ widget, code }: ScriptCell): string {
  const count = widget.model.executionCount;
  return count === null ? `“${code.trim().split('\n')[0].slice(0, 40)}”` : `[${count}]`;
}

export async function confirmEffects(cells: ScriptCell[]): Promise<boolean> {
  const names = new Intl.ListFormat('en').format(cells.map(nameOf));
  const { button } = await showDialog({
    title: 'Run the stale cells above?',
    body:
      cells.length === 1
        ? `Cell ${names} has to run again first. It wrote a file or read input, and may do so again.`
        : `Cells ${names} have to run again first. They wrote a file or read input, and may do so again.`,
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: 'Run' })],
    // Shift+Enter may be pressed once too often.
    defaultButton: 0,
  });
  return button.accept;
}

export function tellOfFailure(failed: ScriptCell, show: () => void): void {
  Notification.warning(`The cell was not run: stale cell ${nameOf(failed)} above it had to run first, and failed.`, {
    autoClose: SHOWN_FOR_MILLISECONDS,
    actions: [{ label: 'Show', callback: show }],
  });
}

export function tellOfEdit(): void {
  Notification.warning('A cell was edited while it waited, so it and those after it were not run.', {
    autoClose: SHOWN_FOR_MILLISECONDS,
  });
}

export function tellOfCellsNotRun(count: number, run: () => void): void {
  const [subject, them] = count === 1 ? ['A cell above has', 'it'] : [`${count} cells above have`, 'them'];
  Notification.warning(`${subject} not run in this kernel, so this one ran without ${them}.`, {
    autoClose: SHOWN_FOR_MILLISECONDS,
    actions: [{ label: `Run ${them} first`, callback: run }],
  });
}
