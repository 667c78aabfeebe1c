// Stream contexts: options by wrapper, which dtor only keeps for user wrappers to read.
import { newArray, put, recordOf, replaced, separate } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { openResource } from '../../../heap/resources.ts';
import { deprecated } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { requestState } from '../../../runtime/request.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Resource, ResourceState } from '../../../values/resource.ts';
import { retain, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { invalidResource, Stream } from './stream.ts';

class Context implements ResourceState {
  options: PhpArray = retain(EMPTY_ARRAY);
  notification: Value | undefined = undefined;

  setOption(wrapper: string, name: string, value: Value): void {
    const existing = this.options.get(wrapper) as PhpArray | undefined;
    const ofWrapper = existing === undefined ? newArray() : pooled(existing.copy());
    put(ofWrapper, name, value);
    this.options = separate(this.options);
    put(this.options, wrapper, ofWrapper);
  }

  setOptions(options: PhpArray | null): true {
    for (const [wrapper, values] of options?.entries() ?? []) {
      if (typeof wrapper !== 'string' || !(values instanceof PhpArray)) {
        throw phpError('ValueError', 'Options should have the form ["wrappername"]["optionname"] = $value');
      }
      for (const [name, value] of values.entries()) if (typeof name === 'string') this.setOption(wrapper, name, value);
    }
    return true;
  }

  setParameters(parameters: PhpArray | null): true {
    this.notification = replaced(this.notification, parameters?.get('notification') ?? this.notification);
    const options = parameters?.get('options');
    if (options !== undefined && !(options instanceof PhpArray)) {
      throw phpError('TypeError', 'Invalid stream/context parameter');
    }
    return this.setOptions(options ?? null);
  }

  visit(visit: Visitor): void {
    visit(this.options, 'internal', 'options');
    visit(this.notification, 'internal', 'notification callback');
  }

  close(): void {}
}

const defaults = requestState(() => ({
  context: null as Resource | null,
  visit(visit: Visitor): void {
    visit(this.context, 'internal', 'default stream context');
  },
}));

function newContext(): Resource {
  return openResource('stream-context', new Context());
}

/** The context that a function was given, or else the default one, whose creation takes a resource id. */
export function contextOrDefault(given: Resource | null): Resource {
  if (given === null) return (defaults().context ??= retain(newContext()));
  if (given.state instanceof Context) return given;
  throw invalidResource('Stream-Context');
}

function contextOf({ state }: Resource): Context {
  const context = state instanceof Stream ? (state.context ??= retain(newContext())).state : state;
  if (context instanceof Context) return context;
  throw argumentTypeError(1, 'must be a valid stream/context');
}

function configureDefault(options: PhpArray | null): Resource {
  const resource = contextOrDefault(null);
  contextOf(resource).setOptions(options);
  return resource;
}

builtin('stream_context_create(?array $options = null, ?array $params = null)', (options, parameters) => {
  const resource = newContext();
  contextOf(resource).setOptions(options);
  contextOf(resource).setParameters(parameters);
  return resource;
});

builtin('stream_context_get_default(?array $options = null)', configureDefault);
builtin('stream_context_set_default(array $options)', configureDefault);
builtin('stream_context_get_options(resource $stream_or_context): array', (resource) => contextOf(resource).options);
builtin('stream_context_set_options(resource $context, array $options): true', (context, options) =>
  contextOf(context).setOptions(options),
);
builtin('stream_context_set_params(resource $context, array $params): true', (context, params) =>
  contextOf(context).setParameters(params),
);

builtin('stream_context_get_params(resource $context): array', (resource) => {
  const { notification, options } = contextOf(resource);
  return recordOf(notification === undefined ? { options } : { notification, options });
});

builtin(
  'stream_context_set_option(resource $context, array|string $wrapper_or_options, ?string $option_name = null, mixed $value = UNKNOWN): true',
  (resource, wrapper, name, value) => {
    if (name === null && value === undefined) {
      deprecated(
        'Calling stream_context_set_option() with 2 arguments is deprecated, use stream_context_set_options() instead',
      );
    }
    const context = contextOf(resource);
    const given = typeof wrapper === 'string' ? 'a string' : 'an array';
    const because = `when argument #2 ($wrapper_or_options) is ${given}`;
    if (typeof wrapper !== 'string') {
      if (name !== null) throw argumentValueError(3, `must be null ${because}`);
      if (value !== undefined) throw argumentValueError(4, `cannot be provided ${because}`);
      return context.setOptions(wrapper);
    }
    if (name === null) throw argumentValueError(3, `cannot be null ${because}`);
    if (value === undefined) throw argumentValueError(4, `must be provided ${because}`);
    context.setOption(wrapper, name, value);
    return true;
  },
);
