// Where an object was made, with the user's own code first: the innermost call that is outside every library.
import { isCellFile } from '../php/runtime/cell-files.ts';
import { Step } from '../php/runtime/frames/code.ts';
import { callerFrame } from '../php/runtime/frames/stack.ts';
import type { UserFrame } from '../php/runtime/frames/user-frame.ts';
import { Immutable } from '../php/runtime/immutable.ts';
import { iniString } from '../php/runtime/ini.ts';
import { isAbsolute } from '../php/runtime/paths.ts';
import { request } from '../php/runtime/request.ts';
import { fromNotebook } from './file-names.ts';

const SEPARATOR_OF_PATHS = /;|(?<!(?:^|[;:])[A-Za-z]):/;
/** A library's deep recursion is not searched to its end for each object. */
const MOST_CALLS = 200;

/** A step of the user's own code, during which a library made the object. */
export class CallIntoLibrary extends Step {
  /** The library's step. */
  declare inner: Step;
}

/** A library lies in `vendor/` or on the include path. A folder of that path which holds the notebook is the user's. */
export function isInLibrary(file: string, includePath = iniString('include_path')): boolean {
  if (isCellFile(file)) return false;
  const isWithin = (path: string, folder: string): boolean => `${path}/`.startsWith(folder.replace(/\/*$/, '/'));
  const folders = includePath.split(SEPARATOR_OF_PATHS).filter(isAbsolute);
  return (
    /(?:^|\/)vendor\//.test(fromNotebook(file)) ||
    folders.some((folder) => isWithin(file, folder) && !isWithin(request.host.workingFolder, folder))
  );
}

/** It holds only caches, which a snapshot need not save. */
export class Birthplaces extends Immutable {
  private includePath = '';
  private readonly libraries = new Map<string, boolean>();
  private readonly calls = new WeakMap<Step, WeakMap<Step, CallIntoLibrary>>();

  /** For an object that is being made while this frame runs. */
  at(running: UserFrame | null): Step | null {
    // A generator, or a parameter's default, is made before its function's first statement: the call is to blame.
    const frame = running?.step.statement ? running : (callerFrame(running?.previous ?? null) ?? running);
    if (frame === null) return null;
    const { step } = frame;
    const own = isCellFile(frame.code.file) ? frame : this.ownFrame(frame);
    return own === frame || own === null ? step : this.callInto(step, own.step);
  }

  private ownFrame(innermost: UserFrame): UserFrame | null {
    const includePath = iniString('include_path');
    if (includePath !== this.includePath) this.libraries.clear();
    this.includePath = includePath;
    let frame: UserFrame | null = innermost;
    for (let calls = 0; frame !== null && calls < MOST_CALLS; calls++, frame = callerFrame(frame.previous)) {
      const { file } = frame.code;
      let isLibrary = this.libraries.get(file);
      if (isLibrary === undefined) this.libraries.set(file, (isLibrary = file === '' || isInLibrary(file)));
      if (!isLibrary && (frame === innermost || frame.step.statement !== null)) return frame;
    }
    return null;
  }

  private callInto(inner: Step, own: Step): CallIntoLibrary {
    let calls = this.calls.get(own);
    if (calls === undefined) this.calls.set(own, (calls = new WeakMap()));
    let call = calls.get(inner);
    // Without an opcode, since the object is not what this instruction makes.
    if (call === undefined) calls.set(inner, (call = Object.assign(new CallIntoLibrary(), own, { opcode: '', inner })));
    return call;
  }
}
