// What a run shows. Printed text stays text, and all HTML goes through the views' sanitizer, `Dtor\html()`'s too.
import type { CellOutput } from '../../session/protocol.ts';
import { factsIn } from '../../views/bundle.ts';
import { html } from '../../views/dom.ts';
import { type Ask, showReport } from '../../views/report.ts';
import { page } from './elements.ts';

export class Result {
  private readonly ask: Ask;
  private readonly reports: { dispose(): void }[] = [];

  constructor(ask: Ask) {
    this.ask = ask;
    page.output.replaceChildren();
    page.report.replaceChildren();
    page.introduction.hidden = page.outdated.hidden = page.reportTitle.hidden = true;
    page.answer.hidden = false;
  }

  add(output: CellOutput): void {
    if (output.kind === 'stream') return this.print(output.name, output.text);
    const isReport = factsIn(output.data).magic === '%run';
    if (isReport) page.reportTitle.hidden = false;
    const element = (isReport ? page.report : page.output).appendChild(html('div'));
    this.reports.push(showReport(element, output.data, { ask: this.ask }));
  }

  /** `problem` says why there is no report. */
  finish(problem?: string): void {
    if (!page.output.hasChildNodes()) page.output.append(html('span', { class: 'quiet' }, 'Nothing was printed.'));
    if (problem !== undefined) page.report.append(html('p', { class: 'problem' }, problem));
  }

  remove(): void {
    for (const report of this.reports) report.dispose();
    page.introduction.hidden = false;
    page.answer.hidden = true;
  }

  private print(stream: string, text: string): void {
    const last = page.output.lastElementChild;
    if (last?.className === stream) last.append(text);
    else page.output.append(html('pre', { class: stream }, text));
  }
}
