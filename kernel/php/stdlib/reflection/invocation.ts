// Calling what a reflector stands for.
import { Literals } from '../../runtime/calls/literals.ts';
import { newArray, put } from '../../heap/elements.ts';
import { drainPool } from '../../heap/pool.ts';
import type { AttributeInfo } from '../../runtime/calls/function.ts';
import { NO_JOURNAL } from '../../runtime/coroutines/journal.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { Step } from '../../runtime/frames/code.ts';
import { SUSPENDING } from '../../runtime/frames/driver.ts';
import { UserFrame } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import { OBJECT_CONSTRUCTOR_FAILED, type PhpObject } from '../../values/object.ts';
import type { Ref, Value } from '../../values/value.ts';

export interface Arguments {
  positional: (Value | Ref)[];
  named: PhpArray | null;
}

/** String keys name their arguments. */
export function splitArguments(array: PhpArray): Arguments {
  const args: Arguments = { positional: [], named: null };
  for (const [key, slot] of array.slots()) {
    if (typeof key === 'string') put((args.named ??= newArray()), key, slot);
    else if (args.named === null) args.positional.push(slot);
    else throw phpError('Error', 'Cannot use positional argument after named argument');
  }
  return args;
}

export function runConstructor(object: PhpObject, { positional, named }: Arguments, journal = NO_JOURNAL): void {
  try {
    journal.scoped(() => journal.callForSlot(object.cls.magic.construct!, object, positional, null, named));
  } catch (error) {
    if (error !== SUSPENDING) object.flags |= OBJECT_CONSTRUCTOR_FAILED;
    throw error;
  }
}

/** Stands for an attribute's place in the source, which gives the call its position and its strictness. */
class AttributeFrame extends UserFrame {
  constructor({ file, line, strictTypes }: AttributeInfo) {
    super();
    const step = Object.assign(new Step(), {
      opcode: 'call',
      line,
      source: { file, text: '' },
      statement: null,
      live: [],
      operands: [],
      results: [],
      handler: null,
    });
    this.code = {
      kind: 'attribute',
      file,
      strictTypes,
      stepAt: () => step,
      variableNames: [],
      variableOrder: new Set(),
      literals: new Literals(),
      staticNames: [],
      zendTemporaries: 0,
      usesTable: false,
      includedBy: null,
    };
    this.fn = request.frame.fn!;
    this.previous = request.frame;
    this.self = this.holder = this.extras = null;
    this.pc = this.count = 0;
  }

  resume(): never {
    throw new Error('An attribute has no code to resume');
  }
}

export function constructAt(attribute: AttributeInfo, object: PhpObject, array: PhpArray): void {
  const args = splitArguments(array);
  const frame = (request.frame = new AttributeFrame(attribute));
  try {
    runConstructor(object, args);
  } finally {
    if (request.frame === frame) {
      drainPool(frame);
      request.frame = frame.previous!;
    }
  }
}
