// The ob_* functions.
import { listOf, newArray, recordOf } from '../../../heap/elements.ts';
import { callableName, resolveCallable } from '../../../runtime/calls/callable.ts';
import { noticeInFunction, warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { declareIni, INI_PERDIR, INI_SYSTEM, iniInt, iniString } from '../../../runtime/ini.ts';
import {
  BUFFER_DISABLED,
  BUFFER_PROCESSED,
  BUFFER_STARTED,
  cleanBuffer,
  endBuffer,
  flushBuffer,
  heldOutputLevels,
  output,
  OUTPUT_CLEAN,
  OUTPUT_FINAL,
  OUTPUT_FLUSH,
  OUTPUT_START,
  OUTPUT_WRITE,
  type OutputBuffer,
  sendHeaders,
  startBuffer,
} from '../../../runtime/output.ts';
import { onShutdown } from '../../../runtime/shutdown.ts';
import type { PhpArray } from '../../../values/array.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { builtin, builtinConstants } from '../../declare.ts';

const CLEANABLE = 0x10;
const FLUSHABLE = 0x20;
const REMOVABLE = 0x40;
const STANDARD_FLAGS = CLEANABLE | FLUSHABLE | REMOVABLE;
const CHOSEN_BY_CALLER = 0x0ff0;
const HAS_USER_HANDLER = 1;

builtinConstants({
  PHP_OUTPUT_HANDLER_START: OUTPUT_START,
  PHP_OUTPUT_HANDLER_WRITE: OUTPUT_WRITE,
  PHP_OUTPUT_HANDLER_FLUSH: OUTPUT_FLUSH,
  PHP_OUTPUT_HANDLER_CLEAN: OUTPUT_CLEAN,
  PHP_OUTPUT_HANDLER_FINAL: OUTPUT_FINAL,
  PHP_OUTPUT_HANDLER_CONT: OUTPUT_WRITE,
  PHP_OUTPUT_HANDLER_END: OUTPUT_FINAL,
  PHP_OUTPUT_HANDLER_CLEANABLE: CLEANABLE,
  PHP_OUTPUT_HANDLER_FLUSHABLE: FLUSHABLE,
  PHP_OUTPUT_HANDLER_REMOVABLE: REMOVABLE,
  PHP_OUTPUT_HANDLER_STDFLAGS: STANDARD_FLAGS,
  PHP_OUTPUT_HANDLER_STARTED: BUFFER_STARTED,
  PHP_OUTPUT_HANDLER_DISABLED: BUFFER_DISABLED,
  PHP_OUTPUT_HANDLER_PROCESSED: BUFFER_PROCESSED,
});

function startWithHandler(name: string): void {
  const handler = resolveCallable(name);
  if (typeof handler === 'string') warn(`PHP Request Startup: ${handler}`);
  else startBuffer(name, handler, 0, STANDARD_FLAGS | HAS_USER_HANDLER);
}

declareIni({
  output_handler: {
    default: null,
    access: INI_SYSTEM | INI_PERDIR,
    onStart: (name) => name !== '' && startWithHandler(name),
  },
  output_buffering: {
    default: '0',
    access: INI_SYSTEM | INI_PERDIR,
    onStart(): void {
      const size = iniInt('output_buffering');
      if (size === 0 || iniString('output_handler') !== '') return;
      startBuffer('default output handler', null, size > 1 ? size : 0, STANDARD_FLAGS);
    },
  },
});

onShutdown('outputBuffers', () => {
  while (heldOutputLevels() > 0) endBuffer(false);
  sendHeaders();
});

function topBuffer(): OutputBuffer | undefined {
  return output().buffers.at(-1);
}

function hasBuffer(verb: string, alternatives = verb): boolean {
  if (topBuffer() === undefined) noticeInFunction(`Failed to ${verb} buffer. No buffer to ${alternatives}`);
  return topBuffer() !== undefined;
}

function allows(ability: number, verb: string): boolean {
  const { flags, name } = topBuffer()!;
  if (!(flags & ability)) noticeInFunction(`Failed to ${verb} buffer of ${name} (${heldOutputLevels() - 1})`);
  return (flags & ability) !== 0;
}

function end(discard: boolean): boolean {
  if (!allows(REMOVABLE, discard ? 'discard' : 'send')) return false;
  endBuffer(discard);
  return true;
}

function takeContents(discard: boolean): string {
  const { text } = topBuffer()!;
  if (!end(discard)) allows(REMOVABLE, 'delete');
  return text;
}

function statusOf({ name, flags, chunkSize, capacity, text }: OutputBuffer, level: number): PhpArray {
  const type = flags & HAS_USER_HANDLER;
  return recordOf({ name, type, flags, level, chunk_size: chunkSize, buffer_size: capacity, buffer_used: text.length });
}

builtin(
  'ob_start($callback = null, int $chunk_size = 0, int $flags = PHP_OUTPUT_HANDLER_STDFLAGS): bool',
  (callback, size, flags) => {
    const handler = callback === null ? null : resolveCallable(callback);
    if (typeof handler === 'string') {
      warnInFunction(handler);
      noticeInFunction('Failed to create buffer');
      return false;
    }
    const name = handler === null ? 'default output handler' : callableName(callback);
    startBuffer(
      name,
      handler,
      Math.max(size, 0),
      (flags & CHOSEN_BY_CALLER) | (handler === null ? 0 : HAS_USER_HANDLER),
    );
    return true;
  },
);

builtin('ob_flush(): bool', () => {
  if (!hasBuffer('flush') || !allows(FLUSHABLE, 'flush')) return false;
  flushBuffer();
  return true;
});

builtin('ob_clean(): bool', () => {
  if (!hasBuffer('delete') || !allows(CLEANABLE, 'delete')) return false;
  cleanBuffer();
  return true;
});

builtin('ob_end_flush(): bool', () => hasBuffer('delete and flush', 'delete or flush') && end(false));
builtin('ob_end_clean(): bool', () => hasBuffer('delete') && end(true));
builtin('ob_get_flush(): string|false', () => hasBuffer('delete and flush', 'delete or flush') && takeContents(false));
builtin('ob_get_clean(): string|false', () => topBuffer() !== undefined && takeContents(true), {
  result: newUnlessEmpty,
});
builtin('ob_get_contents(): string|false', () => topBuffer()?.text ?? false, { result: newUnlessEmpty });
builtin('ob_get_level(): int', heldOutputLevels);
builtin('ob_get_length(): int|false', () => topBuffer()?.text.length ?? false);
builtin('ob_list_handlers(): array', () => listOf(output().buffers.map(({ name }) => name)));

builtin('ob_get_status(bool $full_status = false): array', (full) => {
  const top = topBuffer();
  if (top === undefined) return newArray();
  return full ? listOf(output().buffers.map(statusOf)) : statusOf(top, heldOutputLevels() - 1);
});

// The command line flushes after every write, whatever these two say.
builtin('ob_implicit_flush(bool $enable = true): void', () => null);
builtin('flush(): void', () => null);
