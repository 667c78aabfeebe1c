import type { Visitor } from '../../values/children.ts';
import { CountedString, type PhpString, releaseString, textOf } from '../../values/strings.ts';
import { Cell, Ref, retain, type Slot } from '../../values/value.ts';

export class Variable extends Cell {
  /** How many running scripts use it directly. It keeps its place in the table while there are any, set or not. */
  attachments = 0;
  /** Its place among the variables of the outermost of those scripts. */
  rank = 0;
  /** When it went to the end of the table, by the table's own count of such events. */
  placedAt = 0;
  /** The string that named it, if that was built at run time. Owned. */
  heldName: CountedString | undefined = undefined;
}

/** Variables by name, in order. The order of the global one decides the order of destruction at shutdown. */
export class SymbolTable {
  private variables = new Map<string, Variable>();
  /** In a notebook, the names that cells mention. They come before all that appear only at run time. */
  private readonly mentioned = new Map<string, Variable>();
  /** All names that cells have mentioned, including those that have since been moved to the end. */
  private readonly everMentioned = new Set<string>();
  /** Null until `takeTouched` is first called. */
  private touched: Set<string> | null = null;
  private holdsNames = false;
  private nextRank = 0;
  private placings = 0;
  /** When an included script last left each name unset, in case a later cell mentions it. */
  private leftUnsetAt: Map<string, number> | null = null;

  /** How many names it has, set or not. */
  get size(): number {
    return this.variables.size + this.mentioned.size;
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.mentioned.get(name);
  }

  /** The way to any variable that is to be written. */
  findOrAdd(given: PhpString): Variable {
    const name = textOf(given);
    this.touched?.add(name);
    let variable = this.find(name);
    if (variable !== undefined) return variable;
    this.variables.set(name, (variable = new Variable(undefined)));
    variable.placedAt = ++this.placings;
    if (given instanceof CountedString) variable.heldName = retain(given);
    this.holdsNames ||= variable.heldName !== undefined;
    return variable;
  }

  /** Gives a name the place that it would have had if all cells were one script. */
  mention(name: string): void {
    if (this.everMentioned.has(name)) return;
    this.everMentioned.add(name);
    const variable = this.attach(name);
    const movedAt = this.leftUnsetAt?.get(name);
    if (movedAt === undefined) {
      this.mentioned.set(name, variable);
      this.variables.delete(name);
      return;
    }
    // One script would have had the name from its start, and so have moved it then.
    variable.placedAt = movedAt;
    this.variables = new Map([...this.variables].sort(([, a], [, b]) => a.placedAt - b.placedAt || a.rank - b.rank));
  }

  attach(name: string): Variable {
    const variable = this.findOrAdd(name);
    if (variable.attachments++ === 0) variable.rank = this.nextRank++;
    return variable;
  }

  /**
   * When an included script ends, PHP removes the names that it left unset, and the including script adds its own
   * again. That moves them to the end, which changes the order of destruction.
   */
  moveUnsetToEnd(names: readonly string[]): void {
    const now = ++this.placings;
    const unset = names.flatMap((name) => {
      const variable = this.find(name);
      if (variable?.value === undefined) (this.leftUnsetAt ??= new Map()).set(name, now);
      return variable !== undefined && variable.value === undefined ? [{ name, variable }] : [];
    });
    for (const { name, variable } of unset.toSorted((a, b) => a.variable.rank - b.variable.rank)) {
      this.mentioned.delete(name);
      this.variables.delete(name);
      this.variables.set(name, variable);
      variable.placedAt = now;
    }
  }

  detach(name: string): void {
    const variable = this.find(name);
    if (variable !== undefined && --variable.attachments === 0 && variable.value === undefined) {
      this.remove(name, variable);
    }
  }

  /** The script has ended: unset names lose their places. */
  detachMentioned(): void {
    this.variables = new Map([...this.mentioned, ...this.variables]);
    this.mentioned.clear();
    for (const name of this.everMentioned) this.detach(name);
    this.everMentioned.clear();
  }

  /** Unsets a variable and hands back what it held, count included. */
  take(name: string): Slot {
    const variable = this.find(name);
    if (variable === undefined) return undefined;
    const old = variable.value;
    variable.value = undefined;
    if (variable.attachments > 0) return old;
    this.remove(name, variable);
    this.touched?.delete(name);
    return old;
  }

  /**
   * The names that may have changed since the last call, which includes every reference. Call it while no script runs.
   */
  takeTouched(): string[] {
    const names = [...(this.touched ?? this.entries().map(([name]) => name))];
    this.touched = new Set(names.filter((name) => this.find(name)?.value instanceof Ref));
    return names;
  }

  /** The variables that are set, in order. */
  entries(): [string, Variable][] {
    return [...this.mentioned, ...this.variables].filter(([, variable]) => variable.value !== undefined);
  }

  visitNames(visit: Visitor): void {
    if (!this.holdsNames) return;
    for (const [, { heldName }] of [...this.mentioned, ...this.variables]) {
      visit(heldName, 'internal', 'name of a variable');
    }
  }

  /** For the table of a call that is ending. */
  releaseNames(): void {
    this.visitNames((name) => releaseString(name as CountedString | undefined));
    this.holdsNames = false;
  }

  private remove(name: string, { heldName }: Variable): void {
    this.variables.delete(name);
    releaseString(heldName);
  }
}
