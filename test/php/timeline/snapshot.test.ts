// test/php/cases.test.ts also looks for unsaved state, at the end of each case.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createNodeHost, findUnsavedState, runScript, SAVE, takeSnapshot } from '../../../dist/engine.js';
import { root } from '../../support/paths.ts';
import { notebookWith, NOISY } from '../../support/session.ts';

/** Calls `look` with an object of a running request, to which it may give any hidden state. */
function withObject(look: (object: any) => void): void {
  runScript({ file: 'test', source: '<?php $o = new stdClass; $o;', host: createNodeHost(), onResult: look });
}

describe('a snapshot', () => {
  it('can be restored many times, and in any order with another', async () => {
    const { run } = await notebookWith(
      `${NOISY} function count_up() { static $n = 0; return ++$n; }
      $map = array_flip(range('a', 'z')); $o = new Noisy('first'); $hash = hash_init('md5'); mt_srand(7);
      $memory = fopen('php://memory', 'w+'); $steps = (function () { for ($i = 0; ; $i++) yield $i; })();`,
    );
    const CHANGE = `unset($map[key($map)]); $map['k' . count_up()] = 1; $o->other .= 'x'; $steps->next();
      hash_update($hash, 'x'); fwrite($memory, 'y');
      echo json_encode([$map, $o, $steps->current(), hash_final(hash_copy($hash)), ftell($memory), mt_rand()]);`;
    const early = takeSnapshot();
    const first = (await run(CHANGE)).stdout;
    const late = takeSnapshot();
    const second = (await run(CHANGE)).stdout;
    expect(second).not.toBe(first);
    for (const [snapshot, output] of [
      [early, first],
      [early, first],
      [late, second],
      [early, first],
      [late, second],
    ] as const) {
      snapshot.restore();
      expect((await run(CHANGE)).stdout).toBe(output);
    }
  });

  it.each([
    'usort($list, fn($x, $y) => Fiber::suspend() ?? $y->name <=> $x->name)',
    '$list = array_udiff($list, [$list[1]], fn($x, $y) => Fiber::suspend() ?? $x->name <=> $y->name)',
    "echo preg_replace_callback('/./', fn($match) => Fiber::suspend() ?? $match[0] . '!', 'abc')",
    'foreach (new CallbackFilterIterator(new ArrayIterator($list), fn() => !Fiber::suspend()) as $item) echo 1',
  ])('brings back a fiber that waits inside %s', async (work) => {
    const { run } = await notebookWith(
      `${NOISY} $fiber = new Fiber(function () { $list = [new Noisy('a'), new Noisy('c'), new Noisy('b')]; ${work}; });
      $fiber->start(); $fiber->resume();`,
    );
    expect(findUnsavedState()).toEqual([]);
    const FINISH = "while ($fiber->isSuspended()) { echo '.'; $fiber->resume(); }";
    const snapshot = takeSnapshot();
    const { stdout } = await run(FINISH);
    expect(stdout).toMatch(/^\.[^]*gone: a/);
    snapshot.restore();
    expect((await run('$fiber = null;')).stdout).toContain('gone: a');
    snapshot.restore();
    expect((await run(FINISH)).stdout).toBe(stdout);
  });

  it('brings back no optimized code that has been thrown away', async () => {
    const { run } = await notebookWith(
      'function inner() { return 1; } function outer() { return inner(); }',
      'for ($i = 0; $i < 500; $i++) outer();',
    );
    const snapshot = takeSnapshot();
    snapshot.restore();
    snapshot.restore();
    expect((await run('function inner() { return 2; } outer()')).result).toBe('2');
  });

  it('leaves state that is not plain data to save itself', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const bytes = new Uint8Array(memory.buffer);
    const plain = { rows: 1 };
    withObject((object) => {
      object.native = {
        [SAVE]() {
          const copy = bytes.slice();
          return { bytes: copy.length, holds: [plain], restore: () => bytes.set(copy) };
        },
      };
      const snapshot = takeSnapshot();
      [bytes[9], plain.rows] = [1, 2];
      snapshot.restore();
      expect(snapshot.bytes).toBeGreaterThan(bytes.length);
      expect(findUnsavedState()).toEqual([]);
    });
    expect([bytes[9], plain.rows]).toEqual([0, 1]);
  });
});

class Secretive {
  #count = 0;
  next() {
    return this.#count++;
  }
}

it.each([
  ['a WeakMap', new WeakMap()],
  ['a WebAssembly.Memory', new WebAssembly.Memory({ initial: 1 })],
  ['a Generator', (function* () {})()],
  ['a Date', new Date()],
  ['a #private field of Secretive', new Secretive()],
  ['a function in {state}.state', () => 1],
  ['what the frozen {rows} holds', Object.freeze({ rows: [] })],
])('state that a snapshot would miss is found: %s', (problem, state) => {
  let found: string[] = [];
  withObject((object) => {
    object.native = { state };
    found = findUnsavedState();
  });
  expect(found).toEqual([problem]);
});

/** No snapshot saves a module's variable. State that PHP code can notice belongs in `requestState`. */
const HARMLESS_VARIABLES = {
  'the request itself, and numbers that only have to be new': 'request memory lastEpoch extensionCount lastRevision',
  'set as the library loads': 'writeToLog exhausted reader checks iniSettings actions isCompacting',
  'when to look for an interrupt': 'lastPollAt stepsLeft',
  'set only while a magic watches': 'stepListeners hasLateListener onBirth',
  'empty whenever no PHP code runs': 'beingReported inProgress',
  'caches of what is always worked out alike': `ignoresArguments segmenter lastWellFormed expressions widePattern
    variableFields temporaryFields functionsBySignature lastNumbers libraries changesByKey ARITIES restrictedLibraries
    plainNames crcTables cache byteAnswers knownProperties formats caches origins loaded
    callbacks callbacksInWebAssembly table entries histories adapters`,
  'caches that hold for one revision of a document': 'idTables rankings',
  'always empty or clean': 'NO_DECLARATIONS idle',
};

it('the engine keeps no state in the variables of a module', () => {
  const VARIABLE =
    /^(?:export )?(?:let (\w+)|const (\w+)(?:: [^=]+)? = (?:new (?:Weak)?(?:Map|Set)(?:<.*>)?\(\)|\[\]|\{\});)/gm;
  const known = new Set(Object.values(HARMLESS_VARIABLES).join(' ').split(/\s+/));
  const folder = join(root, 'kernel/php');
  const found = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    // What reads and compiles source has no value of a program in hand.
    .filter((file) => file.endsWith('.ts') && !/^(?:compiler|syntax)\b/.test(file))
    .flatMap((file) => {
      const matches = [...readFileSync(join(folder, file), 'utf8').matchAll(VARIABLE)];
      return matches.map((match) => ({ file, name: match[1] ?? match[2] }));
    });
  expect(found.map(({ name }) => name)).toContain('request');
  expect(found.filter(({ name }) => !known.has(name))).toEqual([]);
});
