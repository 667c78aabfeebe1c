// Shell patterns: glob() and fnmatch(). They match bytes, as C's do.
import { listOf } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { isKind, KIND_FOLDER, orNull } from '../../../runtime/file-system.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { absolutePath } from '../../../runtime/paths.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { pace } from '../../../values/pacing.ts';
import { newString } from '../../../values/strings.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { checkedPath } from './opening.ts';
import { files } from './plain-wrapper.ts';

const FNM_PATHNAME = 1;
const FNM_NOESCAPE = 2;
const FNM_PERIOD = 4;
const FNM_CASEFOLD = 16;
const GLOB = {
  GLOB_BRACE: 128,
  GLOB_ERR: 4,
  GLOB_MARK: 8,
  GLOB_NOCHECK: 16,
  GLOB_NOESCAPE: 4096,
  GLOB_NOSORT: 32,
  GLOB_ONLYDIR: 1 << 30,
};
const GLOB_AVAILABLE_FLAGS = Object.values(GLOB).reduce((all, flag) => all | flag);
const CLASSES: Record<string, RegExp> = {
  alpha: /[a-z]/i,
  digit: /\d/,
  alnum: /[a-z\d]/i,
  upper: /[A-Z]/,
  lower: /[a-z]/,
  space: /[ \t-\r]/,
  blank: /[ \t]/,
  xdigit: /[\da-f]/i,
  punct: /[!-/:-@[-`{-~]/,
  print: /[ -~]/,
  graph: /[!-~]/,
  cntrl: /[\0-\x1f\x7f]/,
};
/** MAXPATHLEN */
const LONGEST_PATH = 4096;
const TOKEN = /\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\\?./gs;
const TOKEN_WITHOUT_ESCAPES = /\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|./gs;

builtinConstants({ FNM_NOESCAPE, FNM_PATHNAME, FNM_PERIOD, FNM_CASEFOLD, ...GLOB, GLOB_AVAILABLE_FLAGS });

function matchesCharacter(token: string, character: string): boolean {
  if (token === '?') return true;
  if (!token.startsWith('[') || token.length === 1) return token.at(-1) === character;
  const isNegated = /^\[[!^]/.test(token);
  const members = token.slice(isNegated ? 2 : 1, -1).matchAll(/\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gs);
  return (
    isNegated !==
    [...members].some(([, name, low, high = low]) =>
      name ? Object.hasOwn(CLASSES, name) && CLASSES[name].test(character) : character >= low && character <= high,
    )
  );
}

/** Only the last `*` is ever retried, so no pattern takes more than quadratic time. */
function matchesName(pattern: string, name: string, flags: number): boolean {
  const tokens: string[] = pattern.match(flags & FNM_NOESCAPE ? TOKEN_WITHOUT_ESCAPES : TOKEN) ?? [];
  if (flags & FNM_PERIOD && name.startsWith('.') && tokens[0]?.at(-1) !== '.') return false;
  let [next, at, star, starAt] = [0, 0, -1, 0];
  while (at < name.length) {
    pace();
    if (tokens[next] === '*') [star, starAt] = [next++, at];
    else if (next < tokens.length && matchesCharacter(tokens[next], name[at])) [next, at] = [next + 1, at + 1];
    else if (star >= 0) [next, at] = [star + 1, ++starAt];
    else return false;
  }
  return tokens.slice(next).every((token) => token === '*');
}

function isTooLong(text: string, what: string): boolean {
  if (text.length < LONGEST_PATH) return false;
  warnInFunction(`${what} exceeds the maximum allowed length of ${LONGEST_PATH} characters`);
  return true;
}

builtin('fnmatch(string $pattern, string $filename, int $flags = 0): bool', (pattern, filename, flags) => {
  const texts = [checkedPath(pattern), checkedPath(filename, 2)];
  if (isTooLong(filename, 'Filename') || isTooLong(pattern, 'Pattern')) return false;
  const [patterns, names] = texts
    .map((text) => (flags & FNM_CASEFOLD ? lowerCase(text) : text))
    .map((text) => (flags & FNM_PATHNAME ? text.split('/') : [text]));
  return patterns.length === names.length && patterns.every((part, index) => matchesName(part, names[index], flags));
});

function expandBraces(pattern: string): string[] {
  checkInterrupt();
  const group = /(?<!\\)\{([^{}]+)\}/.exec(pattern);
  if (group === null) return [pattern];
  const [before, after] = [pattern.slice(0, group.index), pattern.slice(group.index + group[0].length)];
  return [...new Set(group[1].split(',').flatMap((choice) => expandBraces(before + choice + after)))];
}

function isFolder(path: string): boolean {
  const status = orNull(() => files().status(absolutePath(path), true));
  return status !== null && isKind(status, KIND_FOLDER);
}

function namesMatching(folder: string, part: string, flags: number): string[] {
  checkInterrupt();
  if (!/[*?[]/.test(part)) return [flags & FNM_NOESCAPE ? part : part.replace(/\\(.)/gs, '$1')];
  const names = orNull(() => ['.', '..', ...files().list(absolutePath(folder || '.'))]) ?? [];
  return names.filter((name) => matchesName(part, name, flags));
}

function expand(pattern: string, flags: number): string[] {
  let paths = [''];
  pattern.split('/').forEach((part, index) => {
    const folders = index === 0 ? paths : paths.map((path) => `${path}/`);
    paths = folders.flatMap((folder) => namesMatching(folder, part, flags).map((name) => folder + name));
  });
  return paths.filter((path) => orNull(() => files().status(absolutePath(path), false)) !== null).sort();
}

builtin(
  'glob(string $pattern, int $flags = 0): array|false',
  (pattern, flags) => {
    if (isTooLong(checkedPath(pattern), 'Pattern')) return false;
    if (flags & ~GLOB_AVAILABLE_FLAGS) {
      warnInFunction('At least one of the passed flags is invalid or not supported on this platform');
      return false;
    }
    const matchFlags = FNM_PERIOD | (flags & GLOB.GLOB_NOESCAPE ? FNM_NOESCAPE : 0);
    const paths = (flags & GLOB.GLOB_BRACE ? expandBraces(pattern) : [pattern]).flatMap((each) =>
      expand(each, matchFlags),
    );
    if (paths.length === 0 && flags & GLOB.GLOB_NOCHECK) paths.push(pattern);
    const kept = flags & GLOB.GLOB_ONLYDIR ? paths.filter(isFolder) : paths;
    return listOf(
      kept.map((path) => (flags & GLOB.GLOB_MARK && !path.endsWith('/') && isFolder(path) ? `${path}/` : path)),
    );
  },
  { elements: newString },
);
