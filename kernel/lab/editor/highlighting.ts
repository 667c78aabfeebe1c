// Colours what JupyterLab's theme does not: variables, escapes and magics.
import { syntaxTree } from '@codemirror/language';
import { type EditorState, Prec, type Range } from '@codemirror/state';
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from '@codemirror/view';
import { MAGIC } from './cell-language.ts';

const variable = Decoration.mark({ class: 'dtor-variable' });
const escape = Decoration.mark({ class: 'dtor-escape' });
const magicLine = Decoration.mark({ class: 'dtor-magic-line' });
const magicName = Decoration.mark({ class: 'dtor-magic' });

/** Nothing, unless a magic starts at this position. */
function markMagic(state: EditorState, from: number): Range<Decoration>[] {
  const line = state.doc.lineAt(from);
  const [match] = line.text.matchAll(MAGIC);
  if (match === undefined || line.from + match[1].length !== from) return [];
  const variables = [...line.text.matchAll(/\$[\p{L}_][\p{L}\w]*/gu)].map(({ 0: name, index }) =>
    variable.range(line.from + index, line.from + index + name.length),
  );
  const name = magicName.range(from, from + match[2].length);
  return name.to === line.to ? [name] : [name, magicLine.range(name.to, line.to), ...variables];
}

function mark({ state, viewport }: EditorView): DecorationSet {
  const marks: Range<Decoration>[] = [];
  syntaxTree(state).iterate({
    from: viewport.from,
    to: viewport.to,
    enter({ name, from, to }) {
      if (name === 'VariableName') marks.push(variable.range(from, to));
      if (name === 'EscapeSequence') marks.push(escape.range(from, to));
      if (name === 'LineComment' || name === 'PhpClose') marks.push(...markMagic(state, from));
    },
  });
  return Decoration.set(marks, true);
}

class Highlighter {
  marks: DecorationSet;

  constructor(view: EditorView) {
    this.marks = mark(view);
  }

  update({ view, state, startState, docChanged, viewportChanged }: ViewUpdate): void {
    if (docChanged || viewportChanged || syntaxTree(state) !== syntaxTree(startState)) this.marks = mark(view);
  }
}

/** The highest precedence puts these marks inside the theme's, so that their colours win. */
export const highlighting = Prec.highest(ViewPlugin.fromClass(Highlighter, { decorations: ({ marks }) => marks }));
