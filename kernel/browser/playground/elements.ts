// The parts of index.html that change.

function byId<Element extends HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export const page = {
  message: byId('message'),
  lines: byId('lines'),
  code: byId<HTMLTextAreaElement>('code'),
  run: byId<HTMLButtonElement>('run'),
  stop: byId<HTMLButtonElement>('stop'),
  version: byId<HTMLSelectElement>('version'),
  copy: byId('copy'),
  link: byId<HTMLInputElement>('link'),
  status: byId('status'),
  introduction: byId('introduction'),
  answer: byId('answer'),
  outdated: byId('outdated'),
  output: byId('output'),
  reportTitle: byId('report-title'),
  report: byId('report'),
};
