// The last deaths of objects, with those that led to them. Its records are written over in turn, and name their parents
// by number: fresh ones would live just long enough for V8 to copy each of them twice.
import { Death } from './death.ts';

export const REMEMBERED_DEATHS = 10_000;

class Page {
  /** Those from `length` on are stale. */
  readonly records: Death[] = [];
  length = 0;
  remembered = 0;
}

/** A death ends before the one that caused it, so a chain is never forgotten from its start. */
export class DeathLog {
  private older = new Page();
  private newer = new Page();

  add(death: Death): void {
    const page = this.newer;
    if (page.length === page.records.length) page.records.push(new Death());
    page.records[page.length++].copy(death);
    if (death.generation === 0 || ++page.remembered < REMEMBERED_DEATHS) return;
    this.newer = this.older;
    this.older = page;
    this.newer.length = this.newer.remembered = 0;
  }

  /** The deaths of objects, the latest first. They hold until the next is added. */
  latest(): Death[] {
    const deaths = [this.older, this.newer].flatMap(({ records, length }) => records.slice(0, length));
    const bySerial = new Map(deaths.map((death) => [death.serial, death]));
    for (const death of deaths) death.parent = bySerial.get(death.parentSerial) ?? null;
    return deaths
      .filter(({ generation }) => generation !== 0)
      .slice(-REMEMBERED_DEATHS)
      .reverse();
  }
}
