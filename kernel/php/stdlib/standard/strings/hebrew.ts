// hebrev(): ISO-8859-8 text from logical to visual order.
import { paceAt } from '../../../values/pacing.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { reverseBytes } from './basics.ts';
import { translateBytes } from './replace.ts';

const HEBREW_LETTER = /[\xe0-\xfa]/;
const HEBREW_RUN = /[\xe0-\xfa \t\n!-/:-@[-`{-~]*/y;
const OTHER_RUN = /[^\xe0-\xfa\n]*/y;
/** Blanks and punctuation at the end of other text belong with the Hebrew that follows. */
const NEUTRAL = /[ \t!-,.:-@[-`{-~]/;

/** The whole text as one line that is read from the right. */
function visualOrder(text: string): string {
  const backwards = new TextBuilder();
  let isHebrew = HEBREW_LETTER.test(text[0]);
  let start = 0;
  let end = 1;
  do {
    const run = isHebrew ? HEBREW_RUN : OTHER_RUN;
    run.lastIndex = end;
    end += run.exec(text)![0].length;
    if (!isHebrew) while (end - 1 > start && NEUTRAL.test(text[end - 1])) paceAt(end--);
    const block = text.slice(start, end);
    backwards.add(isHebrew ? translateBytes(block, '()[]<>\\/{}', ')(][></\\}{') : reverseBytes(block));
    start = end;
    isHebrew = !isHebrew;
  } while (end < text.length);
  return reverseBytes(backwards.text());
}

function isNewline(byte: string): boolean {
  return byte === '\n' || byte === '\r';
}

/** Takes lines off the right end, which is where the text starts. */
function breakLines(bytes: string, width: number): string {
  const result = new TextBuilder();
  for (let end = bytes.length - 1; end >= 0;) {
    let begin = end;
    while ((width === 0 || end - begin < width) && begin > 0) {
      paceAt(begin);
      if (!isNewline(bytes[--begin])) continue;
      while (begin > 0 && isNewline(bytes[begin - 1])) paceAt(begin--);
      break;
    }
    if (width > 0 && end - begin >= width) begin += Math.max(bytes.slice(begin, end).search(/[ \t\n\r]/), 0);
    result.add(
      bytes
        .slice(begin, end + 1)
        .replace(/^[ \t]/, '\n')
        .replace(/^([\n\r]*)(.*)$/s, '$2$1'),
    );
    end = begin - 1;
  }
  return result.text();
}

builtin(
  'hebrev(string $string, int $max_chars_per_line = 0): string',
  (string, width) => (string === '' ? '' : breakLines(visualOrder(string), width)),
  { result: newUnlessEmpty },
);
