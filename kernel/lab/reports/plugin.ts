import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { Widget } from '@lumino/widgets';
import { FACTS_TYPE } from '../../views/bundle.ts';
import { type Bundle, showReport } from '../../views/report.ts';
import { addStyle } from '../add-style.ts';
import { askKernel } from './ask-kernel.ts';
import { makeRoomForPlayers } from './output-limit.ts';
import style from './style.css';

/** JupyterLab shows the type of the lowest rank, and HTML has 50. */
const RANK = 40;

class ReportWidget extends Widget {
  private readonly notebooks: INotebookTracker;
  private report: ReturnType<typeof showReport> | undefined;

  constructor(notebooks: INotebookTracker) {
    super();
    this.notebooks = notebooks;
    this.addClass('jp-RenderedHTMLCommon');
  }

  async renderModel({ data }: { data: Bundle }): Promise<void> {
    this.report?.dispose();
    this.report = showReport(this.node, data, { ask: (code) => this.ask(code) });
  }

  override dispose(): void {
    this.report?.dispose();
    super.dispose();
  }

  private ask(code: string): Promise<Bundle[]> | null {
    const kernel = this.notebooks.find(({ node }) => node.contains(this.node))?.sessionContext.session?.kernel;
    return kernel ? askKernel(kernel, code) : null;
  }
}

export const reportsPlugin: JupyterFrontEndPlugin<[IRenderMimeRegistry, INotebookTracker]> = {
  id: 'dtor-lab:reports',
  description: "Shows dtor's pictures in an explorer, and its steps in a player.",
  autoStart: true,
  requires: [IRenderMimeRegistry, INotebookTracker],
  activate(_app, renderers, notebooks) {
    addStyle(style);
    notebooks.forEach(makeRoomForPlayers);
    notebooks.widgetAdded.connect((_, panel) => makeRoomForPlayers(panel));
    // A safe renderer also gets the outputs of an untrusted notebook.
    renderers.addFactory(
      { safe: true, mimeTypes: [FACTS_TYPE], createRenderer: () => new ReportWidget(notebooks) },
      RANK,
    );
  },
};
