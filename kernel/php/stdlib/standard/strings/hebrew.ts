// hebrev(): ISO-8859-8 text from logical to visual order.
import { builtin } from '../../declare.ts';
import { translateBytes } from './replace.ts';

const HEBREW_LETTER = /[\xe0-\xfa]/;
const HEBREW_RUN = /[\xe0-\xfa \t\n!-/:-@[-`{-~]*/y;
const OTHER_RUN = /[^\xe0-\xfa\n]*/y;
/** Blanks and punctuation at the end of other text belong with the Hebrew that follows. */
const NEUTRAL = /[ \t!-,.:-@[-`{-~]/;

/** The whole text as one line that is read from the right. */
function visualOrder(text: string): string {
  let result = '';
  let isHebrew = HEBREW_LETTER.test(text[0]);
  let start = 0;
  let end = 1;
  do {
    const run = isHebrew ? HEBREW_RUN : OTHER_RUN;
    run.lastIndex = end;
    end += run.exec(text)![0].length;
    if (!isHebrew) while (end - 1 > start && NEUTRAL.test(text[end - 1])) end--;
    const block = text.slice(start, end);
    result = (isHebrew ? translateBytes(block.split('').reverse().join(''), '()[]<>\\/{}', ')(][></\\}{') : block) + result;
    start = end;
    isHebrew = !isHebrew;
  } while (end < text.length);
  return result;
}

function isNewline(byte: string): boolean {
  return byte === '\n' || byte === '\r';
}

/** Takes lines off the right end, which is where the text starts. */
function breakLines(visual: string, width: number): string {
  const bytes = visual.split('');
  let result = '';
  for (let end = bytes.length - 1; end >= 0; ) {
    let begin = end;
    while ((width === 0 || end - begin < width) && begin > 0) {
      if (!isNewline(bytes[--begin])) continue;
      while (begin > 0 && isNewline(bytes[begin - 1])) begin--;
      break;
    }
    if (width > 0 && end - begin >= width) begin += Math.max(bytes.slice(begin, end).findIndex((byte) => ' \t\n\r'.includes(byte)), 0);
    if (bytes[begin] === ' ' || bytes[begin] === '\t') bytes[begin] = '\n';
    result += bytes.slice(begin, end + 1).join('').replace(/^([\n\r]*)(.*)$/s, '$2$1');
    end = begin - 1;
  }
  return result;
}

builtin('hebrev(string $string, int $max_chars_per_line = 0): string', (string, width) => (string === '' ? '' : breakLines(visualOrder(string), width)));
