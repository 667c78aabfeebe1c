// Each line of refusals.txt is a script that PHP refuses, or only just accepts. Where it has two faults, the same one
// must be named.
import { describeOneLiners } from '../../support/one-liners.ts';

describeOneLiners('dtor refuses what real PHP refuses', new URL('refusals.txt', import.meta.url), '8.5');
