// `name?` and `?name`, which ask for a description as they do in IPython. A `?` that PHP can read stays PHP.
import { NAME } from './members.ts';
import { syntaxErrorIn } from './syntax-check.ts';

const SUBJECT = `(?!\\d)\\$?${NAME}(?:${NAME}|::\\$?|\\??->|\\[[^[\\]\\n]*\\])*(?:\\(\\))?|%%?\\w+`;
export const QUESTION_LINE = new RegExp(`^[ \\t]*(?:\\?\\??(${SUBJECT})?|(${SUBJECT})\\?\\??)[ \\t]*$`, 'm');
const NEXT_MAGIC = /^[ \t]*%%?[a-zA-Z]/m;

/** The magic that a line stands for, or null if it is no question. */
export function magicAskedBy(line: string): { name: string; argument: string } | null {
  const match = QUESTION_LINE.exec(line);
  if (match?.[0] !== line) return null;
  const argument = match[1] ?? match[2] ?? '';
  return { name: argument === '' || argument.startsWith('%') ? '%help' : '%pinfo', argument };
}

function isCode(text: string): boolean {
  return syntaxErrorIn(`${text}\n;`) === null || syntaxErrorIn(text) === null;
}

/** Whether the line at `start` is a question. `$a?` may also begin a conditional that goes on below. */
export function isQuestionAt(code: string, start: number): boolean {
  const [line] = code.slice(start).split('\n', 1);
  if (magicAskedBy(line) === null || syntaxErrorIn(code.slice(0, start)) !== null) return false;
  if (line.trimStart().startsWith('?')) return true;
  const [below] = code.slice(start + line.length).split(NEXT_MAGIC, 1);
  return !isCode(line + below) && isCode(below.split(QUESTION_LINE, 1)[0]);
}
