// Before PHP 8.1, a reflector reaches a member that is not public only after `setAccessible(true)`.
import type { Visibility } from '../../runtime/classes/class.ts';
import { request } from '../../runtime/request.ts';
import { extrasOf, type PhpObject } from '../../values/object.ts';

export function setAccessible(reflector: PhpObject, isAccessible: boolean): void {
  if (!request.profile.reflectionIgnoresVisibility) extrasOf(reflector).isAccessible = isAccessible;
}

export function reaches(reflector: PhpObject, visibility: Visibility): boolean {
  return (
    visibility === 'public' || reflector.extras?.isAccessible === true || request.profile.reflectionIgnoresVisibility
  );
}
