// Compares a cell's stored outputs with fresh ones by their answers, whatever words and pictures dtor puts them in.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { isJsonObject, type JsonObject } from '../../jupyter/messages.ts';
import { formatJson } from './notebook-file.ts';
import { normalize } from './outputs.ts';
import { applyOverwrites, OVERWRITES } from './overwriting.ts';
import { inStoredTerms } from './stored-facts.ts';

const LONGEST_DIFF_LINE = 200;
const FACTS_TYPE = 'application/vnd.dtor+json';
const FACTS = 'facts';
/** PHP's part of a traceback ends with a place or a frame. What follows is dtor's advice. */
const END_OF_REPORT = / line \d+$|^#\d+ /;

/** One thing that counts. Execution counts and metadata do not: front ends change them. */
interface Answer {
  heading: string;
  value: unknown;
  isStream?: boolean;
}

function errorAnswer({ ename, evalue, traceback }: JsonObject): Answer {
  const lines = [traceback].flat().map(String);
  if (lines[0]?.startsWith('UsageError: ')) return { heading: 'error', value: ename };
  const advice = lines.splice(lines.findLastIndex((line) => END_OF_REPORT.test(line)) + 1 || lines.length);
  const hint = advice.find((line) => line !== '' && String(evalue).endsWith(`. ${line}`));
  const message = hint === undefined ? evalue : String(evalue).slice(0, -`. ${hint}`.length);
  return { heading: 'error', value: [ename, message, ...lines].join('\n') };
}

function displayAnswers(type: string, data: JsonObject): Answer[] {
  if (FACTS_TYPE in data) return [{ heading: FACTS, value: data[FACTS_TYPE] }];
  // A program's own HTML is its text too. Any other is a note, or a part of a trace whose facts come at its end.
  if ('text/html' in data && 'text/plain' in data && data['text/html'] !== data['text/plain']) {
    const status = /^exit\b.*?\bstatus (-?\d+)/.exec(String(data['text/plain']));
    return status === null ? [] : [{ heading: 'exit status', value: status[1] }];
  }
  return Object.keys(data)
    .sort()
    .map((mimeType) => ({ heading: `${type} ${mimeType}`, value: data[mimeType] }));
}

function answersOf(outputs: JsonObject[], shown: (text: string) => string): Answer[] {
  const answers: Answer[] = [];
  for (const output of normalize(outputs)) {
    const last = answers.at(-1);
    if (output.output_type === 'stream') {
      const [heading, text] = [String(output.name), shown(String(output.text))];
      if (last?.isStream && last.heading === heading) last.value = String(last.value) + text;
      else if (text !== '') answers.push({ heading, value: text, isStream: true });
    } else if (output.output_type === 'error') {
      answers.push(errorAnswer(output));
    } else {
      answers.push(...displayAnswers(String(output.output_type), isJsonObject(output.data) ? output.data : {}));
    }
  }
  return answers;
}

function describe({ heading, value }: Answer): string {
  return `[${heading}]\n${typeof value === 'string' ? `${value}\n` : formatJson(value)}`;
}

function unifiedDiff(before: string, after: string): string {
  const options = { context: 2, maxEditLength: 2000, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch('stored', 'now', before, after, undefined, undefined, options);
  if (patch === undefined) return 'The outputs differ in too many lines to show.';
  const shorten = (line: string): string =>
    line.length > LONGEST_DIFF_LINE ? `${line.slice(0, LONGEST_DIFF_LINE)}…` : line;
  // A terminal would act on a control character, and hide the difference.
  const reveal = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return patch
    .trimEnd()
    .split('\n')
    .map((line) => shorten(line).replace(/[^\P{Cc}\t]/gu, reveal))
    .join('\n');
}

/** A unified diff, or null if the outputs agree. `folder` is the notebook's. */
export function diffOutputs(stored: JsonObject[], fresh: JsonObject[], folder: string): string | null {
  const before = answersOf(stored, String);
  // Text that still has its \r or \b was not saved by JupyterLab, and can be compared exactly.
  const isRaw = before.some(({ isStream, value }) => isStream && OVERWRITES.test(String(value)));
  const after = answersOf(fresh, isRaw ? String : applyOverwrites);
  const storedFacts = before.filter(({ heading }) => heading === FACTS);
  for (const [index, facts] of after.filter(({ heading }) => heading === FACTS).entries()) {
    facts.value = inStoredTerms(storedFacts[index]?.value, facts.value, folder);
  }
  const [was, is] = [before, after].map((answers) => answers.map(describe));
  const isSame = was.length === is.length && was.every((text, index) => text === is[index]);
  return isSame ? null : unifiedDiff(was.join(''), is.join(''));
}
