import { secureUint32 } from '../../runtime/randomness.ts';
import { requestState } from '../../runtime/request.ts';
import { uniformInt } from './range.ts';

const SIZE = 624;
const SHIFT = 397;

/** MT19937. In legacy mode it has the flaw that PHP's had before 7.1. */
export class MersenneTwister {
  isLegacy = false;
  readonly words = new Uint32Array(SIZE);
  position = SIZE;

  constructor() {
    this.seed(secureUint32(), false);
  }

  seed(seed: number, isLegacy: boolean): void {
    const { words } = this;
    words[0] = seed;
    for (let index = 1; index < SIZE; index++) {
      words[index] = Math.imul(1812433253, words[index - 1] ^ (words[index - 1] >>> 30)) + index;
    }
    this.position = SIZE;
    this.isLegacy = isLegacy;
  }

  next(): number {
    if (this.position === SIZE) this.twist();
    let word = this.words[this.position++];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }

  private twist(): void {
    const { words } = this;
    for (let index = 0; index < SIZE; index++) {
      const following = words[(index + 1) % SIZE];
      const mixed = (words[index] & 0x80000000) | (following & 0x7fffffff);
      const isOdd = (this.isLegacy ? words[index] : following) & 1;
      words[index] = words[(index + SHIFT) % SIZE] ^ (mixed >>> 1) ^ (isOdd ? 0x9908b0df : 0);
    }
    this.position = 0;
  }
}

export const twister = requestState(() => new MersenneTwister());

export function nextUint32(): number {
  return twister().next();
}

/** Mirrors php_mt_rand_range. */
export function randomRange(min: number, max: number): number {
  return Number(uniformInt(nextUint32, min, max));
}
