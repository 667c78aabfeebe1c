import { GeneratorClose, guarded, restoreException, stashException } from '../runtime/errors/exceptions.ts';
import { request } from '../runtime/request.ts';
import { Resource, type ResourceState } from '../values/resource.ts';
import type { Slot } from '../values/value.ts';
import { allocateBlocks, freeBlocks } from './allocator.ts';
import { visitBlocks, visitResourceState } from './blocks.ts';
import { pooled, scoped } from './pool.ts';
import { releaseAll } from './release.ts';

/** A pooled resource with the next id. */
export function openResource(type: string, state: ResourceState): Resource {
  const resource = new Resource(request.nextResourceId++, type, state);
  visitBlocks(resource, allocateBlocks);
  request.resources.set(resource.id, resource);
  request.observer?.opened?.(resource);
  return pooled(resource);
}

/** Closes it now, whoever still holds it. Like a release, this never throws. */
export function closeResource(resource: Resource): void {
  const { id, type, state } = resource;
  if (state === null) return;
  request.observer?.closing?.(resource);
  resource.state = null;
  resource.type = 'Unknown';
  // An exception keeps a user's wrapper from being called, but Zend closes a generator without one.
  const closing = request.exception instanceof GeneratorClose ? stashException() : null;
  guarded(() => scoped(() => state.close(resource)));
  restoreException(closing);
  visitResourceState({ id, type, state }, freeBlocks);
  const held: Slot[] = [];
  state.visit?.((slot) => held.push(slot));
  releaseAll(held);
}
