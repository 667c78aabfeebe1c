import { builtinClass } from '../declare.ts';

builtinClass('class LogicException extends Exception');
builtinClass('class BadFunctionCallException extends LogicException');
builtinClass('class BadMethodCallException extends BadFunctionCallException');
builtinClass('class DomainException extends LogicException');
builtinClass('class InvalidArgumentException extends LogicException');
builtinClass('class LengthException extends LogicException');
builtinClass('class OutOfRangeException extends LogicException');
builtinClass('class RuntimeException extends Exception');
builtinClass('class OutOfBoundsException extends RuntimeException');
builtinClass('class OverflowException extends RuntimeException');
builtinClass('class RangeException extends RuntimeException');
builtinClass('class UnderflowException extends RuntimeException');
builtinClass('class UnexpectedValueException extends RuntimeException');
