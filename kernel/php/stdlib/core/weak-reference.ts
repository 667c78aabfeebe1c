import { recordOf } from '../../heap/elements.ts';
import { addWeakHolder, removeWeakHolder } from '../../heap/weak-entries.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { request } from '../../runtime/request.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, type PhpObject, type WeakHolder } from '../../values/object.ts';
import { builtinClass } from '../declare.ts';

class WeakPointer implements Native, WeakHolder {
  readonly reference: PhpObject;
  target: PhpObject | null;

  constructor(reference: PhpObject, target: PhpObject) {
    this.reference = reference;
    this.target = target;
  }

  forget(): undefined {
    this.target = null;
  }

  visitWeak(visit: Visitor): void {
    if (this.target !== null) visit(this.target, 'internal', 'weak reference');
  }

  free(): void {
    if (this.target !== null) removeWeakHolder(this.target, this);
  }
}

function targetOf(self: PhpObject): PhpObject | null {
  return (self.native as WeakPointer | null)?.target ?? null;
}

builtinClass('final class WeakReference')
  .strictProperties()
  .notSerializable()
  .handlers({
    uncloneable: true,
    propertiesFor: (self, purpose) =>
      purpose === 'debug' && request.profile.dumpsWeakTargets ? recordOf({ object: targetOf(self) }) : undefined,
  })
  .method('public function __construct()', () => {
    throw phpError('Error', 'Direct instantiation of WeakReference is not allowed, use WeakReference::create instead');
  })
  .method('public static function create(object $object): WeakReference', (cls, target) => {
    const existing = target.extras?.weakHolders?.find((holder) => holder instanceof WeakPointer);
    if (existing !== undefined) return existing.reference;
    const reference = newObject(cls);
    addWeakHolder(target, (reference.native = new WeakPointer(reference, target)));
    return reference;
  })
  .method('public function get(): ?object', targetOf);
