// The open notebook, handled as a user does: by its cells' positions.
import { writeTestNotebook } from '../support/notebooks.ts';
import { cellsInPage, type Lab, texts } from './tour-steps.ts';

export class NotebookPage {
  readonly lab: Lab;

  constructor(lab: Lab) {
    this.lab = lab;
  }

  open(...cells: (string | object)[]): Promise<void> {
    return this.lab.open(writeTestNotebook(cells));
  }

  /** Keeps the kernel, which is quicker than to open a notebook. */
  replaceCells(...sources: string[]): Promise<void> {
    return this.lab.page.evaluate((sources: string[]) => {
      const { sharedModel } = (window as any).jupyterapp.shell.currentWidget.model;
      const old = sharedModel.cells.length;
      sharedModel.insertCells(
        old,
        sources.map((source) => ({ cell_type: 'code', source })),
      );
      sharedModel.deleteCellRange(0, old);
    }, sources);
  }

  cell(index: number) {
    return this.lab.page.locator('.jp-Notebook .jp-Cell').nth(index);
  }

  edit(index: number, code: string): Promise<void> {
    return this.cell(index).locator('.cm-content').fill(code);
  }

  async command(index: number, id: string): Promise<void> {
    await this.lab.page.evaluate((index: number) => {
      const { content } = (window as any).jupyterapp.shell.currentWidget;
      content.activeCellIndex = index;
      content.deselectAll();
    }, index);
    await this.lab.command(`notebook:${id}`);
  }

  /** Resolves to the cell's output once it has run, without the note on what it undid. */
  async run(index: number): Promise<string> {
    await this.command(index, 'run-cell');
    return (await this.outputs())[index].replace(/^Rewound.*? back\.\n?/, '');
  }

  async outputs(): Promise<string[]> {
    return texts(await cellsInPage(this.lab));
  }

  async sources(): Promise<string[]> {
    return (await cellsInPage(this.lab)).map(({ source }) => source);
  }

  async counts(): Promise<number[]> {
    return (await cellsInPage(this.lab)).map((cell) => cell.execution_count);
  }

  async prompts(): Promise<string> {
    return (await this.lab.page.locator('.jp-Notebook .jp-InputPrompt').allTextContents()).join('');
  }

  /** The words that are drawn on each cell. */
  marks(): Promise<string[]> {
    return this.lab.page
      .locator('.jp-Notebook .jp-Cell')
      .evaluateAll((cells: Element[]) =>
        cells.map((cell) => /^"(.*)"$/.exec(getComputedStyle(cell, '::after').content)?.[1] ?? ''),
      );
  }

  /** The colour in which a piece of a cell's code is drawn. */
  colourOf(index: number, text: string): Promise<string> {
    return this.cell(index)
      .locator('.cm-content')
      .evaluate((editor: Element, text: string) => {
        const walker = document.createTreeWalker(editor, NodeFilter.SHOW_TEXT);
        while (walker.nextNode() && !walker.currentNode.textContent!.includes(text));
        return getComputedStyle(walker.currentNode.parentElement!).color;
      }, text);
  }

  answerDialog(button: string): Promise<void> {
    return this.lab.page.locator('.jp-Dialog button', { hasText: button }).click();
  }
}
