// What a script needs in the place of what only a cell has. Text is bytes.
import { descendantsOf, type SyntaxNode } from '../../php/syntax/walk.ts';
import { replacing } from './early-ends.ts';

/** One line. It is in `eval`, so that the script itself needs no namespace. */
const DISPLAY_STUBS =
  "if (!function_exists('Dtor\\graph')) eval('namespace Dtor; function display($value) {} " +
  'function html($html) {} function markdown($markdown) {} function graph(...$targets) {} ' +
  'function why($value) { $it = $value instanceof \\WeakReference ? $value->get() : $value; ' +
  'return ["alive" => $it !== null, "keepers" => [], "fix" => null]; } ' +
  'function assertFreed(\\WeakReference $reference) { ' +
  'if ($reference->get() !== null) throw new \\AssertionError(get_class($reference->get()) . " is alive"); }' +
  "');";

/**
 * One line too. The assertion follows inspect/leaks/trial.ts, but has only `memory_get_usage()` to go by, and cannot
 * name a keeper.
 */
const LEAK_STUBS = `if (!function_exists('Dtor\\mark')) eval('namespace Dtor; function mark() {}
  function growth() { return ["bytes" => 0, "causes" => [], "groups" => [], "total" => 0, "freed" => 0]; }
  function usageAfter($work, $runs) { while ($runs-- > 0) $work(); gc_collect_cycles(); return memory_get_usage(); }
  function assertNoLeak(callable $work, int $runs = 5) {
    $before = usageAfter($work, 1);
    $grown = usageAfter($work, $runs) - $before;
    if ($grown <= 0) return;
    $stretch = (int) max(1, min(220, 6e6 * $runs / $grown));
    $before = usageAfter($work, 5 * $stretch);
    for ($i = 0; $i < 5; $i++, $before = $after) if (($after = usageAfter($work, $stretch + $i)) <= $before) return;
    throw new \\AssertionError("It leaks: memory keeps growing.");
  }');`.replace(/\n */g, ' ');

/** One line that defines the `Dtor\` functions which this code may call. */
export function stubsFor(codes: string[]): string {
  const asksAboutLeaks = codes.some((code) => /\b(?:mark|growth|assertNoLeak)\b/i.test(code));
  return asksAboutLeaks ? `${DISPLAY_STUBS} ${LEAK_STUBS}` : DISPLAY_STUBS;
}

export function mayDisplay(code: string): boolean {
  return /\bDtor\b/i.test(code);
}

function stringLiteral(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** The `__FILE__` of `dirname(__FILE__)` or `pathinfo(__FILE__)`. */
function fileWhoseFolderIsAsked(node: SyntaxNode): SyntaxNode | null {
  if (node.kind !== 'call' || node.callee.kind !== 'name' || node.args === '...') return null;
  const path = /^(?:dirname|pathinfo)$/i.test(node.callee.text) ? node.args.at(0)?.value : undefined;
  return path?.kind === 'magicConstant' && path.name === '__FILE__' ? path : null;
}

/** The edits that keep a cell's code in this folder, wherever its script is put. */
export function pinnedToFolder(
  statement: SyntaxNode,
  folder: string,
  cellFile: string,
): ReturnType<typeof replacing>[] {
  return [...descendantsOf(statement)].flatMap((node) => {
    if (node.kind === 'magicConstant' && node.name === '__DIR__') return [replacing(node, stringLiteral(folder))];
    const file = fileWhoseFolderIsAsked(node);
    return file === null ? [] : [replacing(file, stringLiteral(`${folder}/${cellFile}`))];
  });
}
