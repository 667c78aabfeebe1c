// The deaths that are under way, innermost last. Those that end go to the log.
import { currentStep } from '../../php/runtime/frames/stack.ts';
import type { PhpObject } from '../../php/values/object.ts';
import type { Counted } from '../../php/values/value.ts';
import type { DeathLog } from './death-log.ts';
import { OpenDeath } from './open-death.ts';

/** Serial numbers start again before V8 would have to box them. */
const LAST_SERIAL = 2 ** 30 - 1;

export class OpenDeaths {
  private readonly log: DeathLog;
  private readonly stack: OpenDeath[] = [];
  private readonly spare: OpenDeath[] = [];
  /** For each running fiber, where its own deaths start. */
  private readonly fiberStarts: number[] = [];
  private readonly suspended = new Map<PhpObject, OpenDeath[]>();
  /** Of the death that began last. */
  serial = 0;

  constructor(log: DeathLog) {
    this.log = log;
  }

  /** Takes copies of the deaths that wait in another's suspended fibers. */
  inherit(other: OpenDeaths): void {
    this.serial = other.serial;
    for (const [fiber, deaths] of other.suspended) {
      const copies = new Map(deaths.map((death) => [death, Object.assign(new OpenDeath(), death)]));
      for (const copy of copies.values()) copy.parent &&= copies.get(copy.parent) ?? null;
      this.suspended.set(fiber, [...copies.values()]);
    }
  }

  get current(): OpenDeath | undefined {
    return this.stack.length === 0 ? undefined : this.stack[this.stack.length - 1];
  }

  /** A record to fill in, and then to `push`. */
  make(value: Counted): OpenDeath {
    const death = this.spare.pop() ?? new OpenDeath();
    this.serial = this.serial === LAST_SERIAL ? 1 : this.serial + 1;
    death.start(value, currentStep(), this.serial);
    return death;
  }

  push(death: OpenDeath): void {
    this.stack.push(death);
  }

  find(value: Counted): OpenDeath | undefined {
    return this.current?.value === value ? this.current : this.stack.findLast((death) => death.value === value);
  }

  /** Takes a value's death off the stack, to be passed to `finish`. */
  remove(value: Counted): OpenDeath | undefined {
    const { stack } = this;
    if (this.current?.value === value) return stack.pop();
    const position = stack.findLastIndex((death) => death.value === value);
    return position < 0 ? undefined : stack.splice(position, 1)[0];
  }

  finish(death: OpenDeath): void {
    if (death.generation !== 0 || death.isLink) {
      this.log.add(death);
      if (death.parent !== null) death.parent.isLink = true;
    }
    death.finish();
    this.spare.push(death);
  }

  /** Gives up those that a fatal error cut short. */
  settle(): void {
    while (this.stack.length > 0) this.finish(this.stack.pop()!);
    this.spare.length = this.fiberStarts.length = 0;
  }

  enterFiber(fiber: PhpObject): void {
    this.fiberStarts.push(this.stack.length);
    for (const death of this.suspended.get(fiber) ?? []) this.stack.push(death);
    this.suspended.delete(fiber);
  }

  leaveFiber(fiber: PhpObject): void {
    const own = this.stack.splice(this.fiberStarts.pop() ?? 0);
    if (own.length === 0) return;
    this.suspended.set(fiber, own);
    // A parent outside the fiber will end first, and its record go to another death.
    const outside = new Set(this.stack);
    for (const death of own) {
      if (death.parent === null || !outside.has(death.parent)) continue;
      death.parent.isLink = true;
      death.parent = null;
    }
  }
}
