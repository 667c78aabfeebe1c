// What a magic shows, described once. text.ts and html.ts each lay it out.
import type { Diagram } from '../inspect/diagram.ts';

export interface Styled {
  style: 'code' | 'name' | 'quiet' | 'place' | 'warning' | 'printed' | 'badge' | 'figure' | 'path' | 'quietPath';
  text: string;
}
export type Span = string | Styled;
export type Line = Span | Span[];

export interface ListedLine {
  text: string;
  mark?: 'differs' | 'removed' | 'added';
}

export type Block =
  | { kind: 'title' | 'paragraph'; line: Line }
  /** A row that is a `heading` spans the table. */
  | { kind: 'table'; columns?: string[]; rows: (Line[] | { heading: Line })[] }
  /** Each link leads to the next. */
  | { kind: 'chain'; links: string[] }
  /** dtor's own lines among the program's output. Their spaces align them. */
  | { kind: 'log'; lines: Line[] }
  | { kind: 'preformatted'; text: string }
  /** A program's output, with some lines marked. */
  | { kind: 'listing'; lines: ListedLine[] }
  /** Side by side in equal widths, however long their lines are. */
  | { kind: 'columns'; columns: { heading: string; blocks: Block[] }[] }
  /** Where the text form has the same facts in other blocks, the picture is `decorative` and has no text form. */
  | { kind: 'picture'; diagram: Diagram; decorative: boolean; legend: boolean }
  /** Side by side where there is room. */
  | { kind: 'beside'; parts: Block[][] }
  /** One step of what a later output's player shows. A front end that has the player hides it. */
  | { kind: 'still'; blocks: Block[] }
  | { kind: 'details'; summary: Line; blocks: Block[] };

/** A list in a magic's facts ends here, well before the limit on a cell's rich output. */
export const MAX_FACTS = 200_000;

export const code = (text: string): Styled => ({ style: 'code', text });
export const name = (text: string): Styled => ({ style: 'name', text });
export const quiet = (text: string): Styled => ({ style: 'quiet', text });
/** A position in a table: quiet, and never broken across lines. */
export const place = (text: string): Styled => ({ style: 'place', text });
/** A number that leads its row. */
export const figure = (text: string): Styled => ({ style: 'figure', text });
/** A target, which wraps between its steps. */
export const path = (text: string): Styled => ({ style: 'path', text });
export const quietPath = (text: string): Styled => ({ style: 'quietPath', text });
export const warning = (text: string): Styled => ({ style: 'warning', text });
/** A place in an order of destruction, as a picture shows it too. */
export const badge = (text: string): Styled => ({ style: 'badge', text });
/** What the program printed. */
export const printed = (text: string): Styled => ({ style: 'printed', text });

export const title = (...line: Span[]): Block => ({ kind: 'title', line });
export const paragraph = (...line: Span[]): Block => ({ kind: 'paragraph', line });

export function picture(diagram: Diagram, { decorative = true, legend = true } = {}): Block {
  return { kind: 'picture', diagram, decorative, legend };
}

export function spansOf(line: Line): Span[] {
  return Array.isArray(line) ? line : [line];
}

/** In the order in which they are shown. */
export function diagramsIn(blocks: Block[]): Diagram[] {
  return blocks.flatMap((block) => {
    if (block.kind === 'picture') return [block.diagram];
    if (block.kind === 'beside') return diagramsIn(block.parts.flat());
    if (block.kind === 'columns') return diagramsIn(block.columns.flatMap((column) => column.blocks));
    return 'blocks' in block ? diagramsIn(block.blocks) : [];
  });
}
