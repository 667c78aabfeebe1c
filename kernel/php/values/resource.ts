import type { BlockVisitor } from '../heap/allocator.ts';
import type { Visitor } from './children.ts';
import { GC_NOT_COLLECTABLE } from './value.ts';

export interface ResourceState {
  /** What a stream is open on. */
  readonly uri?: string | null;
  /** Lists every counted value that it holds. They are released after `close`. */
  visit?(visit: Visitor): void;
  /** Lists the blocks that it has allocated and not freed. They are freed after `close`. */
  visitBlocks?(visit: BlockVisitor): void;
  /** May run PHP code. */
  close(resource: Resource): void;
}

/** Made by `openResource` in heap/resources.ts. */
export class Resource {
  rc = 1;
  gc = GC_NOT_COLLECTABLE;
  readonly id: number;
  /** `Unknown` once closed. */
  type: string;
  /** Null once closed. */
  state: ResourceState | null;

  constructor(id: number, type: string, state: ResourceState) {
    this.id = id;
    this.type = type;
    this.state = state;
  }
}
