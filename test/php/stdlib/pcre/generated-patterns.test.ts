import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { programFor } from '../../../../kernel/php/stdlib/pcre/pattern.ts';
import { search } from '../../../../kernel/php/stdlib/pcre/regex/matcher.ts';
import { phpFlags } from '../../../../tools/support/programs.mjs';
import { describeWith } from '../../../support/needs.ts';

const DEPTH = 2;
const SAMPLES = { seed: 20, numRuns: 4000 };
const words = (text: string) => fc.constantFrom(...text.split(' '));

const single = words(
  String.raw`a a a b b c A é É . \w \W \d \s \S \h \R \X \N \n [ab] [^a] [a-cé] [[:upper:]] [^\W1] \pL \P{Lu} \x61`,
);
const reference = words(String.raw`\1 \2 \g{-1} \k<n> (?1) (?2) (?&n)`);
const zeroWidth = words(
  String.raw`^ $ \b \B \A \z \Z \G \K (?i) (?-i) (?s) (*F) (*:m) (?<=a|bc) (?<!\w) (?<=é?.) (?<!^a{1,3})`,
);
// Inside assertions, what a verb does in PCRE2 depends on which of its shortcuts apply.
const verb = words('(*SKIP) (*PRUNE) a(*COMMIT) (*SKIP:m)');
const quantifier = fc.oneof(fc.constant(''), words('* + ? *? +? ?? *+ ++ ?+ {2} {1,2} {0,2}? {2,} {,2}'));
const opener = words('( ( ( (?: (?: (?> (?| (?<n> (?= (?! (?i: (?(1) (?(?=a) (?(?<!b) (?(R)');
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));

function pattern(depth: number): fc.Arbitrary<string> {
  const item = fc.oneof(
    { weight: 12, arbitrary: joined(single, quantifier) },
    { weight: 3, arbitrary: zeroWidth },
    { weight: 1, arbitrary: joined(reference, quantifier) },
    ...(depth === DEPTH ? [{ weight: 1, arbitrary: verb }] : []),
    ...(depth > 0 ? [{ weight: 9, arbitrary: joined(opener, pattern(depth - 1), fc.constant(')'), quantifier) }] : []),
  );
  const branch = fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(''));
  return fc.array(branch, { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|'));
}

const modifiers = fc.subarray('imsuUDJ'.split('')).map((letters) => letters.join(''));
const subject = fc.string({ unit: fc.constantFrom(...'aaabbcAéÉ1 \n'.split('')), maxLength: 8 });
const noise = fc.string({
  unit: fc.constantFrom(...String.raw`(((())))[[]]{}??*+|\\^-:<>=!',012aPgkxQE#&R `.split('')),
  maxLength: 8,
});

const REPORT = String.raw`
set_error_handler(function ($level, $message) { $GLOBALS['warning'] = substr($message, strlen('preg_match(): ')); });
foreach (json_decode(stream_get_contents(STDIN)) as [$regex, $subject]) {
  $warning = null;
  $found = preg_match($regex, $subject, $groups, PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL);
  $numbered = array_filter($groups, 'is_int', ARRAY_FILTER_USE_KEY);
  $spans = array_map(fn ($g) => $g[0] === null ? '-1,-1' : $g[1] . ',' . $g[1] + strlen($g[0]), $numbered);
  $outcome = $found ? implode(',', $spans) . ($groups['MARK'] ?? '') : 'no match';
  echo $warning ?? ($found === false ? 'limit' : $outcome), "\n";
}`;

function describeOutcome(regex: string, text: string): string {
  const bytes = (unicode: string) => Buffer.from(unicode).toString('latin1');
  const program = programFor(bytes(regex));
  if (typeof program === 'string') return program;
  const outcome = search(program, bytes(text), 0, { backtracks: 100_000, stackEntries: 10_000, poll() {} });
  if (typeof outcome === 'string') return outcome.replace(/.* limit/, 'limit');
  return outcome.offsets.join(',') + (outcome.mark ?? '');
}

describeWith(['php8.5'], 'generated patterns', (php) => {
  /** PCRE2's interpreter and its JIT disagree in corners; either answer will do. */
  function disagreements(cases: [string, string][], normalize = (outcome: string) => outcome) {
    const answers = ['0', '1'].map((jit) =>
      execFileSync(php, [...phpFlags, '-d', `pcre.jit=${jit}`, '-r', REPORT], {
        input: JSON.stringify(cases),
        maxBuffer: 1 << 28,
      })
        .toString('latin1')
        .split('\n'),
    );
    return (
      cases
        .map(([regex, text], index) => ({
          regex,
          text,
          dtor: describeOutcome(regex, text),
          php: answers.map((lines) => lines[index]),
        }))
        // Endless recursion ends in a limit or a failure, depending on which shortcuts apply.
        .filter(
          ({ dtor, php }) =>
            dtor !== 'limit' && !php.includes('limit') && !php.map(normalize).includes(normalize(dtor)),
        )
    );
  }

  it('match what they match in PHP', () => {
    const regex = joined(fc.constant('/'), pattern(DEPTH), fc.constant('/'), modifiers);
    const cases = fc.sample(fc.tuple(regex, subject), SAMPLES);
    expect(disagreements(cases, (outcome) => outcome.replace(/^(Compilation failed).*/, '$1'))).toEqual([]);
  });

  it('are refused in the words of PHP', () => {
    const cases = fc.sample(
      fc.tuple(
        noise.map((body) => `/${body}/`),
        subject,
      ),
      SAMPLES,
    );
    expect(disagreements(cases).filter(({ dtor }) => !dtor.includes('dtor lacks'))).toEqual([]);
  });
});
