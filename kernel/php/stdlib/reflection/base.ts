import { listOf } from '../../heap/elements.ts';
import { builtinClass } from '../declare.ts';
import { modifierNames } from './modifiers.ts';

builtinClass('class ReflectionException extends Exception');

builtinClass('class Reflection').method(
  'public static function getModifierNames(int $modifiers): ~array',
  (_, modifiers) => listOf(modifierNames(modifiers)),
);

builtinClass('interface Reflector extends Stringable');
