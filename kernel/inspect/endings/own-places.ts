// An event inside a library is told at the user's own statement that led there.
import type { Step } from '../../php/runtime/frames/code.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { Birthplaces, CallIntoLibrary } from '../birthplaces.ts';
import { describeStep } from '../deaths/death.ts';
import { placeOf } from '../labels.ts';

/** `, inside Dispatcher.php line 630`, or nothing for a step of the user's own. */
export function insideOf(step: Step | null): string {
  return step instanceof CallIntoLibrary ? `, inside ${placeOf(step.inner).replace(/^.*[/\\]/, '')}` : '';
}

export class OwnPlaces {
  private readonly places = new Birthplaces();

  /** For a step that is running. */
  of(step: Step | null): Step | null {
    const own = step && this.places.at(callerFrame());
    return own instanceof CallIntoLibrary && own.inner.file === step!.file ? own : step;
  }

  describe(step: Step | null): string {
    const own = this.of(step);
    return describeStep(own) + insideOf(own);
  }
}
