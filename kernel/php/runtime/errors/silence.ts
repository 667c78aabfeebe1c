import { EngineTemporary } from '../frames/code.ts';
import { request } from '../request.ts';
import { E_FATAL } from './diagnostics.ts';

/** The `@` operator. It exists while the operand is evaluated, and restores error_reporting() as it is discarded. */
export class Silence extends EngineTemporary {
  private readonly saved = request.errorReporting;

  constructor() {
    super();
    request.errorReporting &= request.profile.silenceSparesFatalErrors ? E_FATAL : 0;
  }

  visit(): void {}

  /** If the operand has called error_reporting() itself, that level stays. */
  discard(): void {
    if (!(request.errorReporting & ~E_FATAL) && this.saved & ~E_FATAL) request.errorReporting = this.saved;
  }
}
