// Text as people paste it, made into plain code. No line is added or removed, so line numbers hold.
import { syntaxErrorIn } from './syntax-check.ts';

/** Each shell's prompt for a new entry, and for the further lines of one. */
const SHELLS = [
  { entry: /^\s*php >(?: |$)/, more: /^\s*(?:php [{('"`]|(?:php )?(?:<<<|\/\*) >)(?: |$)/ },
  { entry: /^\s*>>>(?: |$)/, more: /^\s*\.\.\.(?: |$)/ },
  { entry: /^\s*> /, more: /^\s*\.(?: |$)/ },
];
const BANNER = /^\s*(?:$|Interactive (?:shell|mode enabled)|Psy Shell v|\$ (?:php -a|psysh))/;
const OPENING_FENCE = /^\s*(`{3,}|~{3,})[^`]*$/;

const LOOKALIKES: [pattern: RegExp, name: string, remedy: string][] = [
  [/[\u00a0\u2007\u202f]/, 'a no-break space', 'an ordinary space'],
  [/[\u2018\u2019]/, 'a curly quote', "a straight '"],
  [/[\u201c-\u201e]/, 'a curly quote', 'a straight "'],
  [/[\u200b-\u200d\u2060\ufeff]/, 'an invisible character', 'nothing'],
  [/[\u2013\u2014\u2212]/, 'a typographic dash', 'a plain -'],
];

export function linesOf(text: string): string[] {
  return text.replace(/^\ufeff/, '').split(text.includes('\n') ? /\r?\n/ : '\r');
}

export function unpaste(text: string): string {
  return withoutPrompts(withoutFences(linesOf(text))).join('\n');
}

function withoutFences(lines: string[]): string[] {
  const first = lines.findIndex((line) => line.trim() !== '');
  const fence = OPENING_FENCE.exec(lines[first] ?? '')?.[1];
  if (fence === undefined) return lines;
  const last = lines.findLastIndex((line) => line.trim() === fence);
  const fences = new Set([first, last]);
  // One block may follow another.
  const filled = [...lines.keys()].filter((position) => lines[position].trim() !== '');
  for (const [index, position] of filled.entries()) {
    const next = filled.at(index + 1) ?? last;
    const reopens = next < last && lines[position].trim() === fence && OPENING_FENCE.exec(lines[next])?.[1] === fence;
    if (reopens) fences.add(position).add(next);
  }
  return lines.map((line, position) => (fences.has(position) ? '' : line));
}

function withoutPrompts(lines: string[]): string[] {
  const first = lines.findIndex((line) => !BANNER.test(line));
  const shell = SHELLS.find(({ entry }) => entry.test(lines[first] ?? ''));
  if (shell === undefined) return lines;
  const entries: string[][] = [];
  for (const line of lines.slice(first)) {
    if (shell.entry.test(line)) entries.push([]);
    entries.at(-1)!.push(line);
  }
  const cleaned = entries.map(([head, ...rest], position) => {
    const typed = rest.findIndex((line) => !shell.more.test(line));
    const unprompted = typed < 0 ? [] : rest.splice(typed);
    const code = [head.replace(shell.entry, ''), ...rest.map((line) => line.replace(shell.more, ''))];
    return cleanEntry(code, unprompted, position === entries.length - 1);
  });
  return [...lines.slice(0, first).fill(''), ...cleaned.flat()];
}

/**
 * Lines without a prompt are the shell's answer, unless they read as more code. PsySH needs no `;`, so one is supplied.
 */
function cleanEntry(code: string[], unprompted: string[], isLast: boolean): string[] {
  const whole = [...code, ...unprompted];
  const isCode = unprompted.some((line) => /[;}]\s*$/.test(line)) && syntaxErrorIn(whole.join('\n')) === null;
  if (isCode) return whole;
  const source = code.join('\n');
  const terminated = [`${source};`, source.replace(/\s*(?:\/\/|#)[^\n'"]*$/, ';$&')].find(
    (text) => syntaxErrorIn(text) === null,
  );
  const needsSemicolon = !isLast && terminated !== undefined && syntaxErrorIn(source) !== null;
  return [...(needsSemicolon ? terminated.split('\n') : code), ...unprompted.fill('')];
}

/** Names the first character that looks like PHP's punctuation and is not. */
export function describeLookalike(text: string, line: number): string | null {
  for (const [pattern, name, remedy] of LOOKALIKES) {
    const found = pattern.exec(text)?.[0];
    if (found === undefined) continue;
    const codePoint = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return `Line ${line} has ${name} (U+${codePoint}), which PHP reads as part of a name: replace it with ${remedy}.`;
  }
  return null;
}
