import { float } from '../../values/value.ts';
import { before } from './declare.ts';

const [HALF_UP, HALF_ODD] = [1, 4];

before(
  'roundsWithoutPrerounding',
  'round(int|float $num, int $precision = 0, int $mode = PHP_ROUND_HALF_UP): float',
  (newer, number, places, mode) => newer(number, places, mode >= HALF_UP && mode <= HALF_ODD ? mode : HALF_UP),
);

before(
  'formatsToTens',
  'number_format(float $num, int $decimals = 0, ?string $decimal_separator = ".", ?string $thousands_separator = ","): string',
  (newer, number, decimals, point, separator) => newer(float(number), Math.max(decimals, 0), point, separator),
);
