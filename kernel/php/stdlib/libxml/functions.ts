// The libxml_* functions and constants.
import { listOf, replaced } from '../../heap/elements.ts';
import { releaseCallable, retainCallable } from '../../runtime/calls/callable.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { pokeProperty } from '../../runtime/objects/property-table.ts';
import type { PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { contextOrDefault } from '../standard/streams/contexts.ts';
import { ERROR, errorState, FATAL, WARNING, type XmlError } from './errors.ts';
import { loaderState } from './files.ts';
import * as options from './options.ts';

builtinConstants({
  LIBXML_VERSION: 21501,
  LIBXML_DOTTED_VERSION: '2.15.1',
  LIBXML_LOADED_VERSION: '21501',
  ...options,
  LIBXML_XINCLUDE: 1024,
  LIBXML_NSCLEAN: 8192,
  LIBXML_NOCDATA: 16384,
  LIBXML_NONET: 2048,
  LIBXML_PEDANTIC: 128,
  LIBXML_COMPACT: 65536,
  LIBXML_BIGLINES: 4194304,
  LIBXML_ERR_NONE: 0,
  LIBXML_ERR_WARNING: WARNING,
  LIBXML_ERR_ERROR: ERROR,
  LIBXML_ERR_FATAL: FATAL,
});

builtinClass('class LibXMLError').members(`
  public int $level; public int $code; public int $column;
  public string $message; public string $file; public int $line;`);

function errorObject(error: XmlError): PhpObject {
  const object = newObject('LibXMLError');
  for (const name of Object.keys(error) as (keyof XmlError)[]) pokeProperty(object, name, error[name]);
  return object;
}

builtin('libxml_use_internal_errors(?bool $use_errors = null): bool', (isOn) => {
  const state = errorState();
  const wasOn = state.collected !== null;
  if (isOn !== null) state.collected = isOn ? (state.collected ?? []) : null;
  return wasOn;
});

builtin('libxml_get_last_error(): LibXMLError|false', () => {
  const { collected, last } = errorState();
  const error = collected === null ? last : collected.at(-1);
  return error ? errorObject(error) : false;
});

builtin('libxml_get_errors(): array', () => listOf(mapPaced(errorState().collected ?? [], errorObject)));

builtin('libxml_clear_errors(): void', () => {
  const state = errorState();
  state.last = null;
  state.collected &&= [];
});

builtin('libxml_set_streams_context(resource $context): void', (context) => {
  const state = loaderState();
  state.context = replaced(state.context, contextOrDefault(context));
});

builtin(
  "#[Deprecated(since: '8.0', message: 'as external entity loading is disabled by default')] libxml_disable_entity_loader(bool $disable = true): bool",
  (disable) => {
    const state = loaderState();
    const was = state.isDisabled;
    state.isDisabled = disable;
    return was;
  },
);

builtin('libxml_set_external_entity_loader(?callable $resolver_function): true', (loader) => {
  const state = loaderState();
  const old = state.entityLoader;
  state.entityLoader = loader && retainCallable(loader);
  if (old !== null) releaseCallable(old);
  return true;
});

builtin('libxml_get_external_entity_loader(): ?callable', () => {
  const { entityLoader } = loaderState();
  if (entityLoader === null) return null;
  const { value, self, fn } = entityLoader;
  return value ?? listOf([self !== null && 'handle' in self ? self : fn.scope!.name, fn.name]);
});
