// Turns fragments into JavaScript text, and that into functions. A subclass says what each tier makes of the frame.
import type { ByTier, Control, Helper, IfCounted, Label, Part, Synced } from '../code/fragment.ts';
import { HELPERS, rt } from '../code/helpers.ts';
import type { Local, Temp } from '../code/operands.ts';

let unitCount = 0;

/** Runs generated statements, which can name what is given and nothing else of the engine's. */
export function evaluate<Made>(statements: string, given: Record<string, unknown>): Made {
  // V8 would let two functions with the same text share what it learns of their types, so each has a number.
  const source = `'use strict'; ${statements}\n// ${++unitCount}`;
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  return new Function(...Object.keys(given), source)(...Object.values(given)) as Made;
}

function needsFrame(): never {
  throw new Error('This code is outside any PHP function');
}

export abstract class Printer {
  private readonly helpers = new Set<string>();

  print(part: Part): string {
    if (typeof part !== 'object') return typeof part === 'number' ? this.constant(part) : `${part}`;
    switch (part.kind) {
      case 'template': {
        const { text, parts } = part;
        let printed = text[0];
        for (let at = 0; at < parts.length; at++) printed += this.print(parts[at]) + text[at + 1];
        return printed;
      }
      case 'borrowed':
      case 'write':
        return this.print(part.code);
      case 'quoted':
        return this.constant(part.value);
      case 'helper':
        return this.helper(part);
      case 'definition':
        return this.definition(part.index);
      case 'temp':
        return this.temp(part);
      case 'slot':
        return this.slot(part.local);
      case 'value':
        return this.value(part.local);
      case 'jump':
        return this.jump(part.label);
      case 'control':
        return this.control(part.action);
      case 'synced':
      case 'alreadySynced':
      case 'located':
        return this.synced(part);
      case 'ifCounted':
        return this.ifCounted(part);
      case 'byTier':
        return this.byTier(part);
    }
  }

  /**
   * Evaluates statements that this has printed. Each helper gets a `var`, which V8 takes for a constant:
   * with `const`, it would check at each use that it has been set.
   */
  compile<Made>(statements: string, given: Record<string, unknown>): Made {
    let declarations = '';
    for (const name of this.helpers) declarations += `var ${name} = helpers.${name}; `;
    return evaluate(`${declarations}\n${statements}`, { helpers: HELPERS, ...given });
  }

  private helper({ name }: Helper): string {
    this.helpers.add(name);
    return name;
  }

  protected constant(value: string | number): string {
    if (typeof value === 'string') return JSON.stringify(value);
    return Object.is(value, -0) ? '(-0)' : value < 0 ? `(${value})` : `${value}`;
  }

  protected synced({ code }: Synced): string {
    return this.print(code);
  }

  protected ifCounted({ code }: IfCounted): string {
    return this.print(code);
  }

  protected abstract definition(index: number): string;

  // Only the code of a PHP function has these.
  protected temp(_temp: Temp): string {
    return needsFrame();
  }

  protected slot(_local: Local): string {
    return needsFrame();
  }

  protected value({ slot }: Local): string {
    return this.print(rt.deref(slot));
  }

  protected jump(_label: Label): string {
    return needsFrame();
  }

  protected control(_action: Control['action']): string {
    return needsFrame();
  }

  protected byTier({ optimized }: ByTier): string {
    return optimized;
  }
}
