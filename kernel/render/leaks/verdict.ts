// What a trial has found, in one sentence.
import type { GrowthCause } from '../../inspect/facts/leaks.ts';
import { formatCount } from '../../inspect/labels.ts';
import type { Span } from '../report.ts';
import { entriesOf, formatBytes, nameOf } from './causes.ts';

/** Completes "It leaks: ". The figures are for one run. */
export function describeLeak(cause: GrowthCause): Span[] {
  const { kind, count, bytes } = cause;
  const size = bytes === 0 ? '' : formatBytes(bytes);
  if (kind === 'string') return [`each run adds ${size || 'a little'} to the string `, nameOf(cause)];
  if (kind === 'code' || kind === 'garbage') return [`each run leaves ${size || 'some'} of `, nameOf(cause)];
  if (count === 0) return [`each run adds ${size || 'a little'} to `, nameOf(cause)];
  const entries = count < 0.5 ? `about one run in ${formatCount(Math.round(1 / count))} adds an entry` : null;
  return entries === null
    ? [`each run adds ${entriesOf(count)}${size && ` and ${size}`} to `, nameOf(cause)]
    : [`${entries} to `, nameOf(cause)];
}
