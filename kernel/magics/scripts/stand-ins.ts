// What a script needs in the place of what only a cell has. Text is bytes.
import { descendantsOf, type SyntaxNode } from '../../php/syntax/walk.ts';
import { replacing } from './early-ends.ts';

/** One line. It is in `eval`, so that the script itself needs no namespace. */
export const DISPLAY_STUBS =
  "if (!function_exists('Dtor\\graph')) eval('namespace Dtor; function display($value) {} " +
  "function html($html) {} function markdown($markdown) {} function graph(...$targets) {}');";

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
