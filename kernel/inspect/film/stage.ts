// Draws the boxes of one step after another. A value keeps its id for the whole film.
import { ownBytes } from '../../php/heap/blocks.ts';
import { awaitsDestructor } from '../../php/heap/destructors.ts';
import { request } from '../../php/runtime/request.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../../php/values/object.ts';
import { type Counted, GC_FREED, isCounted } from '../../php/values/value.ts';
import { kindOf, uidOf } from '../diagram.ts';
import type { FilmBox } from '../facts/film.ts';
import type { PictureRow } from '../facts/picture.ts';
import { birthOf, formatCount, holdLabel, labelOf, placeOf, shorten } from '../labels.ts';
import { Cast, type Member } from './cast.ts';
import { type Held, type Holds, type RootGroup, RootGroups } from './holds.ts';
import type { OwnCode } from './own-code.ts';

const MOST_ARROWS = 14;
const MOST_PLAIN_ROWS = 4;
const MOST_PLAIN_VARIABLES = 14;
const VALUE_WIDTH = 22;
const LABEL_WIDTH = 80;
/** How many of the first objects, and of the root buffer's entries, are looked at for the first step. */
const MOST_SCANNED = 20_000;
const MOST_SOUGHT = 12;
/** With no more objects than this, all of the user's are shown. */
const SMALL_HEAP = 24;

export interface Picture {
  boxes: FilmBox[];
  /** The ids of those in this picture or the one before that are freed. */
  freed: string[];
}

export interface Focus {
  subjects?: Counted[];
  /** It is about to be freed. */
  freed?: Counted;
  /** The objects that were created since the step before. */
  born?: ReadonlySet<PhpObject>;
  /** A release is under way, so PHP itself holds values that nothing in the picture leads to. */
  isReleasing?: boolean;
}

function isFreed({ gc, rc }: Counted): boolean {
  return (gc & GC_FREED) !== 0 || rc === 0;
}

export class Stage {
  readonly roots: RootGroups;
  /** What the last picture has, in the order of arrival. */
  shown = new Map<Counted, FilmBox>();
  private readonly own: OwnCode;
  private readonly ids = new Map<Counted | RootGroup['identity'], string>();
  private readonly sought: Set<Counted>;
  private rootBoxes: FilmBox[] = [];
  private slotsSeen = 0;

  constructor(own: OwnCode) {
    this.own = own;
    this.roots = new RootGroups(own);
    this.sought = new Set(this.firstOwn(request.objects.byHandle, awaitsDestructor));
  }

  get work(): number {
    return this.slotsSeen + this.roots.work;
  }

  /** The last picture again, with something added to the boxes of values. */
  annotated(addition: (value: Counted) => Partial<FilmBox>): Picture {
    const boxes = [...this.shown].map(([value, box]) => ({ ...box, ...addition(value) }));
    return { boxes: [...this.rootBoxes, ...boxes], freed: [] };
  }

  draw({ subjects = [], freed, born, isReleasing = false }: Focus): Picture {
    const { objects, roots: buffer } = request;
    const isFirst = this.ids.size === 0;
    const roots = this.roots.list();
    const isSmall = objects.byHandle.length <= SMALL_HEAP;
    const unreached = isSmall ? this.firstOwn(objects.byHandle) : isFirst ? this.firstOwn(buffer.entries) : [];
    const cast = new Cast(this.own, {
      roots,
      subjects: freed === undefined ? subjects : [freed, ...subjects],
      others: [...[...this.shown.keys()].reverse(), ...this.sought, ...unreached].filter((value) => !isFreed(value)),
      stays: (value) => isReleasing || this.sought.has(value) || (isSmall && unreached.includes(value)),
    });
    const fresh = new Set<Member | RootGroup | null>();
    for (const member of cast.members.values()) {
      if (!isFirst && this.isNew(member, fresh, born)) fresh.add(member);
      this.slotsSeen += member.list.length + 1;
    }
    const gone = [...this.shown.keys()].filter((value) => isFreed(value) && !cast.members.has(value));
    this.paint(cast, roots, fresh);
    const picture = { ...this.annotated(() => ({})), freed: [...gone, ...(freed ? [freed] : [])].map(this.idOf) };
    if (freed !== undefined) this.shown.delete(freed);
    return picture;
  }

  private firstOwn(values: (Counted | null)[], isWanted: (object: PhpObject) => boolean = () => true): Counted[] {
    return values
      .slice(0, MOST_SCANNED)
      .filter((value): value is PhpObject => value instanceof PhpObject && isWanted(value) && this.own.hasObject(value))
      .slice(0, values.length <= SMALL_HEAP ? SMALL_HEAP : MOST_SOUGHT);
  }

  /** Only objects tell of their birth. Anything else is new if its one holder was in the picture without it. */
  private isNew({ value, via }: Member, fresh: Set<Member['via']>, born: Focus['born']): boolean {
    if (this.ids.has(value)) return false;
    if (value instanceof PhpObject) return born?.has(value) === true;
    return value.rc === 1 && via !== null && ('identity' in via || fresh.has(via) || this.shown.has(via.value));
  }

  private readonly idOf = (identity: Counted | RootGroup['identity']): string => {
    if (!this.ids.has(identity)) this.ids.set(identity, `b${this.ids.size + 1}`);
    return this.ids.get(identity)!;
  };

  private paint(cast: Cast, roots: RootGroup[], fresh: Set<Member['via']>): void {
    this.rootBoxes = roots
      .map((group) => this.rootBox(group, cast))
      .filter(({ rows }, place) => place === 0 || rows.length > 0);
    const earlier = [...this.shown.keys()].filter((value) => cast.members.has(value));
    const members = [...new Set([...earlier, ...cast.members.keys()])].map((value) => cast.memberIn(value)!);
    this.shown = new Map(members.map((member) => [member.value, this.valueBox(member, cast, fresh.has(member))]));
    this.noteUnseenHolders();
  }

  private rootBox(group: RootGroup, cast: Cast): FilmBox {
    const { rows, hiddenRows } = this.rowsOf(group, cast, group.hasVariables ? MOST_PLAIN_VARIABLES : 0);
    const box: FilmBox = { id: this.idOf(group.identity), kind: 'roots', label: group.label, rows };
    return group.hasVariables ? { ...box, hiddenRows } : box;
  }

  private valueBox(member: Member, cast: Cast, isNew: boolean): FilmBox {
    const { value } = member;
    const object = value instanceof PhpObject ? value : null;
    const birth = object && birthOf(object);
    const isDestructed = object !== null && (object.flags & OBJECT_DESTRUCTED) !== 0 && object.cls.magic.destruct;
    return {
      id: this.idOf(value),
      uid: uidOf(value),
      kind: kindOf(value),
      label: shorten(labelOf(value, VALUE_WIDTH), LABEL_WIDTH),
      refcount: value.rc,
      ...this.rowsOf(member, cast, MOST_PLAIN_ROWS),
      garbage: member.isGarbage || undefined,
      destructed: isDestructed ? true : undefined,
      change: isNew ? 'new' : undefined,
      bytes: ownBytes(value),
      created: birth ? placeOf(birth) : undefined,
    };
  }

  private rowsOf({ list, total }: Holds, cast: Cast, mostPlain: number): Pick<FilmBox, 'rows' | 'hiddenRows'> {
    const rows: PictureRow[] = [];
    const labelFor = (held: Held): string =>
      shorten(held.isWeak ? String(held.key) || 'weak' : holdLabel(held), LABEL_WIDTH);
    let [arrows, plain] = [0, 0];
    for (const held of list) {
      const { slot, isWeak } = held;
      const target = cast.memberIn(slot);
      if (target !== undefined && arrows++ < MOST_ARROWS) {
        rows.push({ label: labelFor(held), arrow: { to: this.idOf(target.value), weak: isWeak } });
      } else if (plain++ < mostPlain) {
        const value = isCounted(slot) && isFreed(slot) ? 'freed' : shorten(labelOf(slot, VALUE_WIDTH), LABEL_WIDTH);
        rows.push({ label: labelFor(held), value });
      }
    }
    return { rows, hiddenRows: total - rows.length || undefined };
  }

  private noteUnseenHolders(): void {
    const arrows = new Map<string, number>();
    for (const { rows } of [...this.rootBoxes, ...this.shown.values()]) {
      for (const { arrow } of rows) if (arrow && !arrow.weak) arrows.set(arrow.to, (arrows.get(arrow.to) ?? 0) + 1);
    }
    for (const [value, box] of this.shown) {
      const unseen = value.rc - (arrows.get(box.id) ?? 0);
      if (unseen === 1 && request.literals.has(value)) box.notes = ['+1: its source literal'];
      else if (unseen > 0) box.notes = [`+${formatCount(unseen)} not drawn`];
    }
  }
}
