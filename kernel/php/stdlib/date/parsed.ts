import { arrayOf } from '../../heap/elements.ts';
import type { Value } from '../../values/value.ts';
import { type Fields, isValidDate } from './calendar.ts';
import { type Moment, localFields } from './moment.ts';
import { type Span, emptySpan, shifted } from './span.ts';
import { type Zone, parseZone } from './zone.ts';

export interface Problem {
  position: number;
  message: string;
}

export function describeProblems({
  warnings,
  errors,
}: {
  warnings: Problem[];
  errors: Problem[];
}): Record<string, Value> {
  const byPosition = (problems: Problem[]): Value =>
    arrayOf(problems.map(({ position, message }) => [position, message]));
  return {
    warning_count: warnings.length,
    warnings: byPosition(warnings),
    error_count: errors.length,
    errors: byPosition(errors),
  };
}

/** What a text says about a time. What it leaves out comes from another moment. */
export class ParsedTime {
  readonly text: string;
  position = 0;
  fields: Partial<Fields> = {};
  microsecond: number | null = null;
  zone: Zone | null = null;
  span: Span = emptySpan();
  hasDate = false;
  /** It is the word `now` and nothing else. */
  isNow = false;
  /** A second four-digit time is read as a year, so times are counted. */
  timeCount = 0;
  zoneCount = 0;
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  constructor(text: string) {
    this.text = text;
    this.span.isOnWallClock = true;
  }

  fail(message: string): void {
    this.errors.push({ position: this.position, message });
  }

  warn(message: string): void {
    this.warnings.push({ position: this.position, message });
  }

  setTime(hour: number, minute = 0, second = 0, microsecond = 0): void {
    Object.assign(this.fields, { hour, minute, second });
    this.microsecond = microsecond;
  }

  setZone(name: string): void {
    this.zone = parseZone(name);
    if (this.zone === null) this.fail('The timezone could not be found in the database');
  }

  warnIfInvalid(): void {
    const { year, month, day, hour = 0, minute = 0, second = 0 } = this.fields;
    if (hour > 23 || minute > 59 || second > 59) this.warn('The parsed time was invalid');
    if (month !== undefined && day !== undefined && !isValidDate(year ?? 2000, month, day)) {
      this.warn('The parsed date was invalid');
    }
  }

  /** Takes the fields that are missing from `base`, and reads them all in `zone`. */
  resolve(base: Moment, zone: Zone): Moment {
    const start = { timestamp: base.timestamp, microsecond: this.microsecond ?? base.microsecond, zone };
    return shifted(start, this.span, { ...localFields(base), ...this.fields });
  }

  /** The end of PHP's message for the first error. */
  describeError(): string {
    const [{ position, message }] = this.errors;
    return `(${this.text}) at position ${position} (${this.text.trim().at(position) ?? ' '}): ${message}`;
  }
}
