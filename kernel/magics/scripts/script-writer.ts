// Joins code from several cells into one file, and remembers where each line came from. Text is bytes.
import type { Position } from '../../php/runtime/frames/stack.ts';

/** `from` is the place of its first line. */
interface Text {
  text: string;
  from?: Position;
}
/** What follows stands in this namespace. */
interface Opening {
  namespace: string | null;
}

export interface Written {
  source: string;
  /** By line of the script. */
  origins: Map<number, Position>;
}

export class ScriptWriter {
  private readonly parts: (Text | Opening)[] = [];

  write(text: string, from?: Position): void {
    this.parts.push({ text, from });
  }

  openNamespace(namespace: string | null): void {
    this.parts.push({ namespace });
  }

  /** `header` may hold only comments and `declare`; `prelude` is code for any namespace. */
  finish(header: string, prelude: string): Written {
    const origins = new Map<number, Position>();
    let source = '';
    let line = 1;
    for (const { text, from } of [{ text: header }, ...this.withNamespaces(prelude)] as Text[]) {
      const lines = text.split('\n');
      if (from) lines.forEach((_, offset) => origins.set(line + offset, { file: from.file, line: from.line + offset }));
      source += text;
      line += lines.length - 1;
    }
    return { source, origins };
  }

  /** A file has global code beside a namespace only if each is in braces. */
  private withNamespaces(prelude: string): Text[] {
    const isCode = (part: Text | Opening): boolean =>
      'text' in part && part.text.replace(/^\s*\/\/(?!.*\?>).*$/gm, '').trim() !== '';
    const openings = this.parts.filter((part) => 'namespace' in part);
    const first = this.parts.find((part) => 'namespace' in part || isCode(part));
    const startsInNamespace = openings.length > 0 && first === openings[0];
    const needsBraces =
      openings.length > 0 && (!startsInNamespace || openings.some(({ namespace }) => namespace === null));
    const texts = this.parts.map((part): Text => {
      if ('text' in part) return part;
      const declaration = `namespace${part.namespace === null ? '' : ` ${part.namespace}`}${needsBraces ? ' {' : ';'}`;
      return {
        text: part === first ? declaration + (prelude && `\n${prelude}`) : `${needsBraces ? '} ' : ''}${declaration}`,
      };
    });
    const start = startsInNamespace ? '' : `${needsBraces ? 'namespace {\n' : ''}${prelude}`;
    return [{ text: start }, ...texts, { text: needsBraces ? '}\n' : '' }];
  }
}
