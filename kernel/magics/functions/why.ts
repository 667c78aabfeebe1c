import type { FactsOf } from '../../inspect/facts.ts';
import { isTracked } from '../../inspect/heap-index.ts';
import { diagnose } from '../../inspect/keepers/diagnosis.ts';
import { labelOf } from '../../inspect/labels.ts';
import { OwnLimit } from '../../php/heap/own-limits.ts';
import { phpError } from '../../php/runtime/errors/exceptions.ts';
import type { NativeFrame } from '../../php/runtime/natives/native-frame.ts';
import { request } from '../../php/runtime/request.ts';
import { untimed } from '../../php/runtime/time-limit.ts';
import { builtin } from '../../php/stdlib/declare.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted, Value } from '../../php/values/value.ts';
import { reportText } from '../../render/text.ts';
import { LivingAnswer } from '../why/living.ts';
import { assertionError, factsAsPhp } from './php-values.ts';

function referentOf(reference: PhpObject): PhpObject | null {
  let found: PhpObject | null = null;
  reference.native?.visitWeak?.((slot) => (found = slot instanceof PhpObject ? slot : null));
  return found;
}

/** Null if nothing but this call holds it. */
function ask<Result>(value: Counted, read: (answer: LivingAnswer) => Result): Result | null {
  try {
    return untimed(() => {
      const diagnosis = diagnose([value]);
      return diagnosis.targets.length === 0 ? null : read(new LivingAnswer(diagnosis));
    });
  } catch (error) {
    throw error instanceof OwnLimit ? phpError('Error', `There is no answer, as ${error.message}`) : error;
  }
}

/** The call's own argument is no keeper, so its hold is lifted meanwhile. */
function factsOfArgument(value: Counted): FactsOf<'%why'> | null {
  const { args } = request.frame as NativeFrame;
  if (value.rc === 1) return null;
  args[0] = null;
  value.rc--;
  try {
    return ask(value, (answer) => answer.facts());
  } finally {
    args[0] = value;
    value.rc++;
  }
}

function factsOf(argument: Value): FactsOf<'%why'> {
  const isWeak = argument instanceof PhpObject && argument.cls.key === 'weakreference';
  const value = isWeak ? referentOf(argument) : argument;
  const unkept = { target: labelOf(value), alive: isTracked(value), chain: [], keepers: [], fix: null };
  if (!isTracked(value)) return unkept;
  return (isWeak ? ask(value, (answer) => answer.facts()) : factsOfArgument(value)) ?? unkept;
}

builtin('Dtor\\why(mixed $value): array', (value) => factsAsPhp({ magic: '%why', ...factsOf(value) }));

builtin('Dtor\\assertFreed(WeakReference $reference): void', (reference) => {
  const object = referentOf(reference);
  if (object !== null) throw assertionError(ask(object, (answer) => reportText(answer.blocks()))!);
});
