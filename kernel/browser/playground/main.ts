// The playground: one script, explained by `%run`.
import { type Version, VERSIONS } from '../../php/runtime/versions/profiles.ts';
import { LIMITS } from '../worker-link.ts';
import { Editor } from './editor.ts';
import { page } from './elements.ts';
import { EXAMPLE } from './example.ts';
import { decodeLink, encodeLink, LinkError } from './link.ts';
import { Result } from './result.ts';
import { ScriptSession } from './script-session.ts';

/** Chats and mail programs may cut a longer link. */
const LONG_LINK = 2000;
const NEWEST = VERSIONS.at(-1)!;

const script = new URL((document.currentScript as HTMLScriptElement).src);
const workerUrl = new URL(`worker.js${script.search}`, script);
const editor = new Editor(page.code, page.lines);

/** It loads while the reader reads. */
let unusedSession: ScriptSession | null = null;
let current: { session: ScriptSession; result: Result } | null = null;

function say(status: string, problem = ''): void {
  page.status.textContent = status;
  page.message.textContent = problem;
  page.message.hidden = problem === '';
}

function sayLinkError(error: unknown): void {
  if (!(error instanceof LinkError)) throw error;
  say('', error.message);
}

function setRunning(isRunning: boolean): void {
  if (!isRunning && document.activeElement === page.stop) page.run.focus();
  page.stop.disabled = !isRunning;
  page.answer.ariaBusy = String(isRunning);
}

function discardRun(): void {
  current?.session.end();
  current?.result.remove();
  current = null;
  setRunning(false);
}

async function run(): Promise<void> {
  const { code } = editor;
  if (page.code.value.trim() === '') return say('', 'There is no code to run.');
  if (code.length > LIMITS.cellBytes.value) return say('', `A script may have ${LIMITS.cellBytes.value / 1e6} MB.`);
  discardRun();
  const session = unusedSession ?? new ScriptSession(workerUrl);
  unusedSession = null;
  const result = new Result((question) => session.ask(question));
  current = { session, result };
  const version = page.version.value as Version;
  say('Running…');
  setRunning(true);
  // A reload then keeps the code.
  putInAddress().catch(() => history.replaceState(null, '', location.pathname));
  const outcome = await session.run(code, version, (output) => result.add(output));
  result.finish(outcome.status === 'error' ? outcome.message : undefined);
  setRunning(false);
  say(outcome.status === 'error' ? 'The script was stopped.' : `It ran as PHP ${version}.`);
  unusedSession ??= new ScriptSession(workerUrl);
  // On a narrow screen, the result is below the code.
  if (page.answer.getBoundingClientRect().top > innerHeight * 0.7) page.run.scrollIntoView({ behavior: 'smooth' });
}

function stop(): void {
  current?.session.end();
  current?.result.finish('You stopped the script, so it had no shutdown.');
  setRunning(false);
  say('The script was stopped.');
}

async function putInAddress(): Promise<void> {
  history.replaceState(null, '', `#${await encodeLink({ code: editor.code, version: page.version.value })}`);
}

async function copyLink(): Promise<void> {
  await putInAddress();
  page.link.value = location.href;
  page.link.hidden = false;
  const caution = location.href.length > LONG_LINK ? ' It is long, and some chats would cut it.' : '';
  try {
    await navigator.clipboard.writeText(location.href);
    say(`The link is copied.${caution}`);
  } catch {
    // The reader may refuse the clipboard, and a page on plain http has none.
    page.link.select();
    say(`Copy the link above.${caution}`);
  }
}

async function openLink(): Promise<void> {
  if (location.hash === '') return;
  const { code, version } = await decodeLink(location.hash.slice(1));
  discardRun();
  editor.code = code;
  page.link.hidden = true;
  const known = VERSIONS.find((each) => each === version);
  page.version.value = known ?? NEWEST;
  const problem = `This link names no version of PHP that the playground has, so ${NEWEST} is chosen.`;
  say('This code came from a link. It runs when you press Run.', known ? '' : problem);
}

function noticeChange(): void {
  page.outdated.hidden = false;
  page.link.hidden = true;
  if (page.stop.disabled) say('');
}

page.version.append(...VERSIONS.toReversed().map((version) => new Option(`PHP ${version}`, version)));
page.code.addEventListener('input', noticeChange);
page.version.addEventListener('change', noticeChange);
page.run.addEventListener('click', () => void run());
page.stop.addEventListener('click', stop);
page.copy.addEventListener('click', () => void copyLink().catch(sayLinkError));
addEventListener('hashchange', () => void openLink().catch(sayLinkError));
addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void run();
});

// The example must not pass for the code of a link that is damaged.
editor.code = new TextEncoder().encode(location.hash === '' ? EXAMPLE : '');
if (location.protocol === 'file:') {
  say('', 'A browser runs this page only from a web server. Use dtor site --serve, or any file host.');
} else {
  openLink().catch(sayLinkError);
  unusedSession = new ScriptSession(workerUrl);
}
