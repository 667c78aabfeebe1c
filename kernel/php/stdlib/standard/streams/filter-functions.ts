// Registering filters, and attaching them to streams.
import { listOf } from '../../../heap/elements.ts';
import { releaseAll } from '../../../heap/release.ts';
import { openResource } from '../../../heap/resources.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { requestState } from '../../../runtime/request.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import type { Resource, ResourceState } from '../../../values/resource.ts';
import { retain, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { BUILTIN_FILTER_NAMES, createBuiltinFilter } from './builtin-filters.ts';
import type { Filter } from './filter-chain.ts';
import { invalidResource, type Stream, streamOf } from './stream.ts';
import { createUserFilter } from './user-filter.ts';

export const STREAM_FILTER_READ = 1;
export const STREAM_FILTER_WRITE = 2;

builtinConstants({
  STREAM_FILTER_READ,
  STREAM_FILTER_WRITE,
  STREAM_FILTER_ALL: STREAM_FILTER_READ | STREAM_FILTER_WRITE,
});

const registered = requestState(() => ({ classByName: new Map<string, string>() }));

/** It holds neither the stream nor the filter, and is closed along with the filter. */
class FilterHandle implements ResourceState {
  readonly stream: Stream;
  readonly filter: Filter;

  constructor(stream: Stream, filter: Filter) {
    this.stream = stream;
    this.filter = filter;
  }

  close(): void {}
}

/** `a.b.c` is also looked up as `a.b.*`, and then as `a.*`. */
function registeredClass(name: string): string | undefined {
  const { classByName } = registered();
  const wildcards = [...classByName.keys()].filter((each) => each.endsWith('.*') && name.startsWith(each.slice(0, -1)));
  return classByName.get(name) ?? classByName.get(wildcards.sort((one, other) => other.length - one.length)[0]);
}

function createFilter(name: string, parameters: Value | undefined): Filter | null {
  const className = registeredClass(name);
  const cls = className === undefined ? null : findClass(className);
  if (className !== undefined && cls === null) {
    warnInFunction(`User-filter "${name}" requires class "${className}", but that class is not defined`);
  }
  const filter =
    className === undefined ? createBuiltinFilter(name, parameters) : cls && createUserFilter(cls, name, parameters);
  if (filter === null) {
    warnInFunction(
      `Unable to ${className === undefined && !name.startsWith('convert.') ? '' : 'create or '}locate filter "${name}"`,
    );
  }
  return filter;
}

/** No directions means those of the stream's mode. Gives the last filter that it made, or null after a warning. */
export function attachFilter(
  stream: Stream,
  name: string,
  given: number,
  atStart = false,
  parameters?: Value,
): Filter | null {
  const directions =
    given & 3 ||
    (/[r+]/.test(stream.mode) ? STREAM_FILTER_READ : 0) | (/[wa+]/.test(stream.mode) ? STREAM_FILTER_WRITE : 0);
  let filter: Filter | null = null;
  for (const direction of [STREAM_FILTER_READ, STREAM_FILTER_WRITE].filter((each) => directions & each)) {
    if ((filter = createFilter(name, parameters)) === null) return null;
    stream.addFilter(filter, direction === STREAM_FILTER_READ ? stream.readFilters : stream.writeFilters, atStart);
  }
  return filter;
}

for (const end of ['append', 'prepend'] as const) {
  builtin(
    `stream_filter_${end}(resource $stream, string $filter_name, int $mode = 0, mixed $params = UNKNOWN)`,
    (resource, name, mode, parameters) => {
      const stream = streamOf(resource);
      const filter = attachFilter(stream, name, mode, end === 'prepend', parameters);
      return (
        filter !== null && (filter.handle = retain(openResource('stream filter', new FilterHandle(stream, filter))))
      );
    },
  );
}

builtin('stream_filter_remove(resource $stream_filter): bool', ({ state }: Resource) => {
  if (!(state instanceof FilterHandle)) throw invalidResource('stream filter');
  const isRemoved = state.stream.removeFilter(state.filter);
  if (isRemoved) releaseAll(state.filter.close());
  else warnInFunction('Unable to flush filter, not removing');
  return isRemoved;
});

builtin('stream_filter_register(string $filter_name, string $class): bool', (name, className) => {
  if (name === '' || className === '') throw argumentValueError(name === '' ? 1 : 2, 'must be a non-empty string');
  const { classByName } = registered();
  if (classByName.has(name) || BUILTIN_FILTER_NAMES.includes(name)) return false;
  classByName.set(name, className);
  return true;
});

builtin('stream_get_filters(): array', () => listOf([...BUILTIN_FILTER_NAMES, ...registered().classByName.keys()]));
