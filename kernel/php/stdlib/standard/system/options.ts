// getopt()
import { listOf, newArray, put } from '../../../heap/elements.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { commandLine } from '../../../runtime/symbols/superglobals.ts';
import { PhpArray } from '../../../values/array.ts';
import { stringKey } from '../../../values/keys.ts';
import { mapPaced, paceOver } from '../../../values/pacing.ts';
import { matchesOf } from '../../../values/scanning.ts';
import { builtin } from '../../declare.ts';

/** By name, the colons after it: one for a value that is required, two for one that is optional. */
type Specification = Map<string, string>;

class OptionReader {
  readonly found = newArray();
  next = 1;
  private readonly words: string[];

  constructor(words: string[]) {
    this.words = words;
  }

  read(short: Specification, long: Specification): void {
    while (/^-./s.test(this.words[this.next] ?? '')) {
      const word = this.words[this.next++];
      if (word === '--') return;
      const [, name, value] = /^--([^=]*)(?:=(.+))?/s.exec(word) ?? [];
      if (name === undefined) this.readLetters(word, short);
      else if (long.has(name)) this.add(name, long.get(name)!, value);
    }
  }

  private readLetters(word: string, short: Specification): void {
    for (let at = 1; at < word.length; at++) {
      const colons = short.get(word[at]);
      if (colons !== undefined) {
        this.add(word[at], colons, at + 1 < word.length ? word.slice(at + 1).replace(/^=/, '') : undefined);
      }
      if (colons) return;
    }
  }

  private add(name: string, colons: string, attached: string | undefined): void {
    if (colons === ':' && attached === undefined && this.next >= this.words.length) return;
    const value = colons !== '' && (attached ?? (colons === ':' && this.words[this.next++]));
    const earlier = this.found.get(stringKey(name));
    put(
      this.found,
      stringKey(name),
      earlier === undefined
        ? value
        : listOf([...(earlier instanceof PhpArray ? earlier.toValues() : [earlier]), value]),
    );
  }
}

function specification(options: string[]): Specification {
  const found: Specification = new Map();
  for (const option of options) {
    paceOver(option);
    const [colons] = /:*$/.exec(option.slice(-2))!;
    found.set(option.slice(0, option.length - colons.length), colons);
  }
  return found;
}

builtin(
  'getopt(string $short_options, array $long_options = [], &$rest_index = null): array|false',
  (short, long, rest) => {
    const reader = new OptionReader(commandLine().words);
    const letters = Array.from(matchesOf(/^[a-z\d:]*/i.exec(short)![0], /\w:{0,2}/g), ([option]) => option);
    reader.read(specification(letters), specification(mapPaced(long.toValues(), (option) => toStr(option))));
    if (rest) assignToRef(rest, reader.next);
    return reader.found;
  },
);
