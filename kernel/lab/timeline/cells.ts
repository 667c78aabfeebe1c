// The cells of a notebook, as the script that they make.
import { CodeCell } from '@jupyterlab/cells';
import type { Notebook } from '@jupyterlab/notebook';
import type { CellText } from './run-record.ts';

export interface ScriptCell extends CellText {
  widget: CodeCell;
}

export function readCell(widget: CodeCell): ScriptCell {
  const { sharedModel } = widget.model;
  return { id: sharedModel.getId(), code: sharedModel.getSource(), widget };
}

export function isBlank({ code }: CellText): boolean {
  return code.trim() === '';
}

export function codeCells(notebook: Notebook): ScriptCell[] {
  return notebook.widgets.filter((cell) => cell instanceof CodeCell).map(readCell);
}

/** A blank cell is as good as deleted, unless it still shows the output of what it held. */
export function isInScript(cell: ScriptCell): boolean {
  return !isBlank(cell) || cell.widget.model.outputs.length > 0;
}

export function cellsAbove(notebook: Notebook, id: string): ScriptCell[] {
  const cells = codeCells(notebook);
  const position = cells.findIndex((cell) => cell.id === id);
  return cells.filter((cell, index) => index < position && isInScript(cell));
}

/** Moving a cell replaces its widget, so one that waits is found again by its id. */
export function findCell(notebook: Notebook, id: string): ScriptCell | undefined {
  return codeCells(notebook).find((cell) => cell.id === id);
}

export function mayFail({ widget }: ScriptCell): boolean {
  const tags = widget.model.getMetadata('tags');
  return Array.isArray(tags) && tags.includes('raises-exception');
}
