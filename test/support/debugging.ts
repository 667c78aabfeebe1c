// A real session in this thread, with a debugger's client that a test scripts.
import { createNodePlatform, startSession } from '../../dist/session.js';
import { openNotebook } from './session.ts';

/** It yields questions and gets their answers, and returns how the code is to go on. */
export type AtStop = (stop: any) => Generator<object, string | void, any>;

export function openDebugged() {
  const commands: any[] = [];
  const settings: any = { isAttached: true, breakpoints: [], filters: [] };
  let atStop: AtStop = function* () {};
  let script: ReturnType<AtStop> | null = null;
  let answer: unknown;
  const debugLine = {
    take: () => commands.shift(),
    listen() {},
    post(news: any) {
      if (news.kind === 'stopped') script = atStop(news);
      answer = news.kind === 'refusal' ? new Error(news.message) : news.value;
    },
    wait() {
      const { done, value } = answer instanceof Error ? script!.throw(answer) : script!.next(answer);
      commands.push(done ? { kind: 'resume', how: value ?? 'continue' } : { kind: 'ask', id: 0, question: value });
    },
  };
  const notebook = openNotebook(startSession({ ...createNodePlatform(), debugLine }));

  function configure(changes: object = {}) {
    commands.push({ kind: 'configure', settings: { ...Object.assign(settings, changes) } });
  }

  configure();
  return {
    ...notebook,
    configure,
    pause: () => commands.push({ kind: 'pause' }),
    breakAt: (text: string, ...lines: number[]) => configure({ breakpoints: [{ source: { text }, lines }] }),
    onStop: (script: AtStop) => void (atStop = script),
    /** Runs a cell, and gives each stop as `name:line`. After the given steps it continues. */
    async stops(this: void, code: string, ...steps: string[]) {
      const places: string[] = [];
      atStop = function* () {
        const [top] = yield { about: 'stack' };
        places.push(`${top.name}:${top.line}`);
        return steps.shift();
      };
      await notebook.run(code);
      return places;
    },
  };
}
