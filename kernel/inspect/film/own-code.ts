// What is the user's own, and so worth the steps and the boxes that a film has room for.
import type { Code } from '../../php/runtime/frames/code.ts';
import type { PhpObject } from '../../php/values/object.ts';
import { CallIntoLibrary, isInLibrary } from '../birthplaces.ts';
import { birthOf } from '../labels.ts';

export class OwnCode {
  private readonly files = new Map<string, boolean>();
  private readonly showsPiece: boolean;

  /** Without `showsPiece`, the top-level code that runs is dtor's, as the call that `%gc` makes. */
  constructor(showsPiece: boolean) {
    this.showsPiece = showsPiece;
  }

  /** Null stands for a built-in. */
  hasFile(file: string | null): boolean {
    if (file === null || file === '') return false;
    let isOwn = this.files.get(file);
    if (isOwn === undefined) this.files.set(file, (isOwn = !isInLibrary(file)));
    return isOwn;
  }

  /** Whether it is a call that a stack shows, be it a library's. */
  isCall({ kind, includedBy }: Code): boolean {
    return kind === 'function' || (kind === 'script' && (this.showsPiece || includedBy !== null));
  }

  hasCode(code: Code): boolean {
    return this.isCall(code) && this.hasFile(code.file);
  }

  hasObject(object: PhpObject): boolean {
    const birth = birthOf(object);
    const isBornHere = birth === null || (!(birth instanceof CallIntoLibrary) && this.hasFile(birth.file));
    return isBornHere || this.hasFile(object.cls.file);
  }
}
