import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { CodeCell } from '@jupyterlab/cells';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { addStyle } from '../add-style.ts';
import { Runner } from './runner.ts';
import style from './style.css';

export const timelinePlugin: JupyterFrontEndPlugin<[INotebookTracker]> = {
  id: 'dtor-lab:timeline',
  description: 'Makes the notebook on screen the script: marks stale cells, and runs them before a cell below.',
  autoStart: true,
  requires: [INotebookTracker],
  activate(_app, notebooks) {
    addStyle(style);
    const { execute } = CodeCell;
    const runners = new WeakMap<NotebookPanel, Runner>();
    const attach = (panel: NotebookPanel): void => void runners.set(panel, new Runner(panel, execute));
    notebooks.forEach(attach);
    notebooks.widgetAdded.connect((_, panel) => attach(panel));

    // JupyterLab has room for one INotebookCellExecutor. Taking it would turn off the one that other kernels use.
    CodeCell.execute = (cell, sessionContext, metadata) => {
      const panel = notebooks.find(({ content }) => content.widgets.includes(cell));
      const runner = panel && runners.get(panel);
      return runner?.isForDtor ? runner.run(cell, metadata) : execute(cell, sessionContext, metadata);
    };
  },
};
