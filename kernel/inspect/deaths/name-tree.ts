// What the variables led to at one moment. It holds no PHP value, so it can outlast its request.
import { visitRoots } from '../../php/heap/roots.ts';
import { type EdgeKind, visitChildren } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import { type Counted, deref, type Slot } from '../../php/values/value.ts';
import type { Identity } from './death.ts';
import { isContainer } from '../heap-index.ts';
import { holdLabel, holdSegment } from '../labels.ts';

const MAX_NAMES = 30_000;
const NAMED_ROOTS = new Set<EdgeKind>(['global', 'staticProperty', 'staticVariable', 'constant']);

interface Branch {
  /** Null for an array. */
  identity: Identity | null;
  /** By the piece of a path that leads there. */
  children: Map<string, Branch>;
  /** Whether it held more than there was room for. */
  isCut: boolean;
}

export class NameTree {
  readonly identities: Identity[] = [];
  private readonly root: Branch = { identity: null, children: new Map(), isCut: false };

  constructor(identify: (object: PhpObject) => Identity) {
    const branches = new Map<Counted, Branch>();
    let names = 0;
    const add = (parent: Branch, slot: Slot, segment: () => string): void => {
      const value = deref(slot);
      if (!isContainer(value)) return;
      if (++names > MAX_NAMES) return void (parent.isCut = true);
      if (!branches.has(value)) {
        const identity = value instanceof PhpObject ? identify(value) : null;
        if (identity !== null) this.identities.push(identity);
        branches.set(value, { identity, children: new Map(), isCut: false });
      }
      parent.children.set(segment(), branches.get(value)!);
    };
    visitRoots((slot, kind, key) => NAMED_ROOTS.has(kind) && add(this.root, slot, () => holdLabel({ kind, key })));
    // The map grows meanwhile, which makes the walk breadth first.
    for (const [value, branch] of branches) {
      visitChildren(value, (slot, kind, key) => add(branch, slot, () => holdSegment({ kind, key })));
    }
  }

  /** The object at a path. It is `unknown` if the path leaves what there was room to record. */
  find(path: string): Identity | 'unknown' | null {
    let branch = this.root;
    for (let rest = path; rest !== '';) {
      const next = [...branch.children].find(
        ([segment]) => rest.startsWith(segment) && /^(?:$|->|\[)/.test(rest.slice(segment.length)),
      );
      if (next === undefined) return branch.isCut ? 'unknown' : null;
      rest = rest.slice(next[0].length);
      branch = next[1];
    }
    return branch.identity;
  }
}
