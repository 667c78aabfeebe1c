// One value's end, and what led to it. It holds no PHP value, so the record keeps no memory alive.
import type { PhpFunction } from '../../php/runtime/calls/function.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import type { EdgeKind } from '../../php/values/children.ts';
import type { Key } from '../../php/values/value.ts';
import {
  className,
  formatCount,
  holdSegment,
  type NamedClass,
  placeOf,
  readable,
  statementOf,
  variableName,
} from '../labels.ts';

/** One of the objects that have had a handle. */
export interface Identity {
  handle: number;
  generation: number;
}

/**
 * `sweep` is shutdown's walk over the handles; `shutdown` is any other release by PHP itself as the request ends; `end`
 * is for an object that was still held after all that.
 */
export type Trigger =
  | 'statement'
  | 'holder'
  | 'destructor'
  | 'unwinding'
  | 'collector'
  | 'global'
  | 'sweep'
  | 'shutdown'
  | 'end';

const DESTRUCTOR_AT_END = { none: [], ran: ['its destructor had run'], skipped: ['its destructor never ran'] };

export class Death {
  /** Tells it from the other deaths on record. Never 0. */
  serial = 0;
  parentSerial = 0;
  cls: NamedClass | null = null;
  /** For what is not an object: what it is. */
  sort = '';
  handle = 0;
  birth: Step | null = null;
  /** What was running. */
  step: Step | null = null;
  /** Its number among the objects that have had its handle; 0 unless it is an object that was freed. */
  generation = 0;
  trigger: Trigger = 'statement';
  /** The death that caused this one or, deep in a chain, the last remembered one. */
  parent: Death | null = null;
  depth = 0;
  /** How its last holder held it, where that is known. */
  kind: EdgeKind | null = null;
  key: Key = '';
  holderClass: NamedClass | null = null;
  holderHandle = 0;
  /** The function whose end released it, as the local `key`. */
  endedFunction: Pick<PhpFunction, 'displayName'> | null = null;
  /** Its constructor threw, so `new` never gave it to anyone. */
  wasNeverBuilt = false;
  /** These two are only for the trigger `end`. */
  declare lastCount?: number;
  declare destructor?: 'none' | 'ran' | 'skipped';

  get label(): string {
    return this.cls === null ? this.sort : objectLabel(this.cls, this.handle);
  }

  get holderLabel(): string {
    if (this.holderClass !== null) return objectLabel(this.holderClass, this.holderHandle);
    return this.kind === 'referent' ? 'a & reference' : 'an array';
  }

  /** `->db` or `use ($db)`. */
  get holdText(): string {
    if (this.kind === null || this.kind === 'referent') return 'value';
    return this.kind === 'weakMapValue'
      ? `value for #${this.key}`
      : holdSegment({ kind: this.kind, key: this.key }).replace(/^ \u2192 /, '');
  }

  /** Takes all but `parent` from another. */
  copy(other: Death): void {
    this.serial = other.serial;
    this.parentSerial = other.parentSerial;
    this.cls = other.cls;
    this.sort = other.sort;
    this.handle = other.handle;
    this.birth = other.birth;
    this.step = other.step;
    this.generation = other.generation;
    this.trigger = other.trigger;
    this.depth = other.depth;
    this.kind = other.kind;
    this.key = other.key;
    this.holderClass = other.holderClass;
    this.holderHandle = other.holderHandle;
    this.endedFunction = other.endedFunction;
    this.wasNeverBuilt = other.wasNeverBuilt;
  }
}

function objectLabel(cls: NamedClass, handle: number): string {
  return `${className({ cls })}#${handle}`;
}

/** `unset($app), cell 4 line 1` */
export function describeStep(step: Step | null): string {
  return step === null ? 'the handling of an uncaught error' : `${statementOf(step)}, ${placeOf(step)}`;
}

/** Looks through the arrays and references between it and the object or variable that they went with. */
function heldThrough(death: Death, describe: typeof describeStep): string {
  let link = death;
  let path = '';
  for (
    ;
    link.holderClass === null && link.parent?.depth === link.depth - 1 && link.trigger === 'holder';
    link = link.parent
  ) {
    if (link.kind !== 'referent') path = link.holdText + path;
  }
  if (link.trigger === 'holder') {
    return `goes with ${link.holderLabel}, whose ${link.holdText}${path} was its last holder`;
  }
  const how = path === '' ? ', through a & reference' : `: that freed the array whose ${path} held it`;
  return immediateCause(link, describe) + (link.trigger === 'collector' ? '' : how);
}

/** The last cause only, as a phrase. */
export function immediateCause(death: Death, describe = describeStep): string {
  if (death.endedFunction !== null) {
    return `${callName(death.endedFunction)} ended, and its ${death.holdText} was the last holder`;
  }
  switch (death.trigger) {
    case 'holder':
      return heldThrough(death, describe);
    case 'destructor':
      return `${death.holderLabel}'s destructor ran ${describe(death.step)}`;
    case 'unwinding':
      return `${death.holderLabel} was closed, which let go of it in ${describe(death.step)}`;
    case 'collector':
      return 'the cycle collector found that only garbage held it';
    case 'global':
      return `${variableName(death.key)} was its only holder`;
    case 'sweep':
      return 'it was still alive';
    case 'shutdown':
      return 'PHP let go of it as the request ended';
    case 'end':
      return `the request ended while it was still held, with refcount ${formatCount(death.lastCount!)}`;
    case 'statement':
      return describe(death.step);
  }
}

/** The releases that ended it, from the first cause on. */
export function chainOf(death: Death): string[] {
  const links: Death[] = [];
  for (let link: Death | null = death; link !== null; link = link.parent) links.unshift(link);
  return links.flatMap((link, position) => {
    const before = links[position - 1] as Death | undefined;
    const gap = before === undefined ? 0 : link.depth - before.depth - 1;
    const skipped = gap > 0 ? [`… ${formatCount(gap)} more, the last being ${link.holderLabel}`] : [];
    const next = links[position + 1] as Death | undefined;
    const stage = next?.depth === link.depth + 1 ? next.trigger : null;
    return [
      ...skipped,
      ...linkCause(link),
      link.label + (stage === 'destructor' ? "'s destructor" : stage === 'unwinding' ? ' closed' : ' freed'),
    ];
  });
}

function callName({ displayName }: Pick<PhpFunction, 'displayName'>): string {
  return displayName.includes('{closure') ? 'a closure' : `${readable(displayName)}()`;
}

function linkCause(link: Death): string[] {
  if (link.endedFunction !== null) {
    const call = link.step === null || link.step === link.parent?.step ? [] : [describeStep(link.step)];
    return [...call, `${callName(link.endedFunction)} ended`, `its ${link.holdText} went 1 → 0`];
  }
  switch (link.trigger) {
    case 'holder':
      return [`its ${link.holdText} went 1 → 0`];
    case 'statement':
    case 'destructor':
    case 'unwinding':
      return [describeStep(link.step)];
    case 'collector':
      return [describeStep(link.step), 'the cycle collector ran'];
    case 'global':
      return ['the request ended', immediateCause(link)];
    case 'end':
      return [immediateCause(link), ...DESTRUCTOR_AT_END[link.destructor!], "PHP let go of the request's memory"];
    default:
      return [immediateCause(link)];
  }
}
