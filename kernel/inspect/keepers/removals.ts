// PHP that takes entries out of a collection, or has PHP itself let go of a callback.
import type { Callable } from '../../php/runtime/calls/callable.ts';
import { errorHandlers, exceptionHandlers } from '../../php/runtime/errors/handlers.ts';
import { output } from '../../php/runtime/output.ts';
import { autoloaders } from '../../php/runtime/symbols/lookup.ts';
import type { PhpArray } from '../../php/values/array.ts';
import { visitChildren } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Key } from '../../php/values/value.ts';
import type { Edge } from '../heap-index.ts';
import { keyLabel } from '../labels.ts';
import { entryHandleOf, entryHandles, isInstanceOf, isNameable, qualified } from './access.ts';
import { FEW } from './items.ts';

const WEAK_MAP_KEYS = '(function ($map) { foreach ($map as $key => $value) $keys[] = $key; return $keys; })';

function literal(key: Key): string {
  return keyLabel(key, Infinity);
}

function listOf(keys: Key[]): string {
  const [first, second] = keys.map(Number);
  const isRange = keys.length > FEW && keys.every((key, at) => key === first + at * (second - first));
  const step = Math.abs(second - first);
  return isRange
    ? `range(${first}, ${keys.at(-1)}${step === 1 ? '' : `, ${step}`})`
    : `[${keys.map(literal).join(', ')}]`;
}

/** An array has an edge for a counted key as well as for its value. */
function keysOf(edges: Edge[]): Key[] {
  return [...new Set(edges.map(({ key }) => key))];
}

export function isWholeArray(edges: Edge[]): boolean {
  const { size } = edges[0].from.value as PhpArray;
  return edges.length >= size && (edges.every(({ kind }) => kind === 'element') || keysOf(edges).length === size);
}

export function removeFromArray(place: string, edges: Edge[], isForMany: boolean): string {
  if (isWholeArray(edges) && (isForMany || edges.length > 1)) return `${place} = [];`;
  const keys = keysOf(edges);
  if (keys.length <= FEW) return `unset(${keys.map((key) => `${place}[${literal(key)}]`).join(', ')});`;
  const { value: first } = edges[0].to;
  const cls = first instanceof PhpObject && isNameable(first.cls) ? first.cls : null;
  const removed = new Set(keys);
  const kept: Key[] = [];
  let goesByClass = cls !== null;
  visitChildren(edges[0].from.value!, (slot, _kind, key) => {
    if (!removed.has(key)) kept.push(key);
    goesByClass &&= isInstanceOf(slot, cls!.key) === removed.has(key);
  });
  if (goesByClass) return `${place} = array_filter(${place}, fn($item) => !$item instanceof ${qualified(cls!)});`;
  const [filter, listed] = kept.length < keys.length ? ['array_intersect_key', kept] : ['array_diff_key', keys];
  return `${place} = ${filter}(${place}, array_flip(${listOf(listed)}));`;
}

/** For an ArrayObject, a list or a fixed array. The last goes first, since a list closes its gaps. */
export function removeByOffset(container: string, edges: Edge[]): string {
  const keys = keysOf(edges);
  if (keys.every((key) => typeof key === 'number')) keys.sort((a, b) => Number(b) - Number(a));
  return keys.length <= FEW
    ? `unset(${keys.map((key) => `${container}[${literal(key)}]`).join(', ')});`
    : `array_map([${container}, 'offsetUnset'], ${listOf(keys)});`;
}

/** `reach` gives PHP for the object with a handle, if there is any that still works after the other cuts. */
function removeByObject(container: string, edges: Edge[], reach: (handle: number) => string | null): string {
  const holder = edges[0].from.value as PhpObject;
  const handles = new Set(edges.map(entryHandleOf));
  const all = entryHandles(holder);
  const isWeakMap = holder.cls.isA('weakmap');
  if (!isWeakMap && handles.size === all.length) return `${container}->removeAllExcept(new \\SplObjectStorage);`;
  const keys = handles.size <= FEW ? [...handles].map(reach) : [null];
  if (!keys.includes(null)) return `unset(${keys.map((key) => `${container}[${key}]`).join(', ')});`;
  const everyKey = isWeakMap ? `${WEAK_MAP_KEYS}(${container})` : `iterator_to_array(${container}, false)`;
  const positions = all.flatMap((handle, position) => (handles.has(handle) ? [position] : []));
  if (positions.length === 1) return `unset(${container}[${everyKey}[${positions[0]}]]);`;
  const chosen =
    handles.size === all.length ? everyKey : `array_intersect_key(${everyKey}, array_flip(${listOf(positions)}))`;
  return `array_map([${container}, 'offsetUnset'], ${chosen});`;
}

export function removeFromObject(container: string, edges: Edge[], reach: (handle: number) => string | null): string {
  const [{ kind, key, from }] = edges;
  const parameter = /^bound parameter (.*)$/s.exec(String(key))?.[1];
  if (kind === 'internal' && parameter !== undefined) {
    return `${container}->bindValue(${/^\d+$/.test(parameter) ? parameter : literal(parameter)}, null);`;
  }
  if (kind === 'element') return removeByOffset(container, edges);
  if (kind === 'weakMapValue' || isInstanceOf(from.value, 'splobjectstorage')) {
    return removeByObject(container, edges, reach);
  }
  // A heap gives up only its top.
  return `while (!${container}->isEmpty()) ${container}->extract();`;
}

function repeated(statement: string, times: number): string {
  return Array<string>(times).fill(statement).join(' ');
}

/** Null where PHP has no way to take it back. A higher `rank` has to run earlier. */
export function removeCallback({ kind, key, to }: Edge): { text: string; rank: number } | null {
  const label = kind === 'internal' ? String(key) : '';
  const isIt = (callable: Callable | null): boolean => callable?.self === to.value || callable?.closure === to.value;
  const handler = /^(?:earlier )?(error|exception) handler$/.exec(label)?.[1];
  if (handler !== undefined) {
    const { earlier, current } = handler === 'error' ? errorHandlers() : exceptionHandlers();
    const below = [...earlier, current].findIndex(({ callback }) => callback === to.value);
    return { text: repeated(`restore_${handler}_handler();`, earlier.length + 1 - below), rank: 0 };
  }
  if (label === 'autoloader') {
    const position = autoloaders().list.findIndex(isIt);
    return { text: `spl_autoload_unregister(spl_autoload_functions()[${position}]);`, rank: position };
  }
  if (label === 'output handler') {
    const below = output().buffers.findIndex(({ handler: each }) => isIt(each));
    return { text: `while (ob_get_level() > ${below} && ob_end_flush());`, rank: 0 };
  }
  const signal = /^(SIG\w+) handler$/.exec(label)?.[1];
  return signal === undefined ? null : { text: `pcntl_signal(${signal}, SIG_DFL);`, rank: 0 };
}
