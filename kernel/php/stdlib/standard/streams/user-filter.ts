// A filter that is an object of the script's, with the brigades and buckets that it works on
// (ext/standard/user_filters.c).
import { newRef } from '../../../heap/elements.ts';
import { scoped } from '../../../heap/pool.ts';
import { closeResource, openResource } from '../../../heap/resources.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { setProperty } from '../../../runtime/objects/properties.ts';
import { peekProperty, pokeProperty } from '../../../runtime/objects/property-table.ts';
import { toInt, toStr } from '../../../runtime/operators/conversions.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Resource, ResourceState } from '../../../values/resource.ts';
import { retain, type Slot, type Value } from '../../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../../declare.ts';
import { Filter, type Filtered, isEnding, type Occasion } from './filter-chain.ts';
import { invalidResource, streamOf } from './stream.ts';
import { callIfPresent } from './user-stream.ts';

const PSFS_ERR_FATAL = 0;
const PSFS_FEED_ME = 1;
const PSFS_PASS_ON = 2;
const BRIGADE = 'userfilter.bucket brigade';

builtinConstants({
  PSFS_PASS_ON,
  PSFS_FEED_ME,
  PSFS_ERR_FATAL,
  PSFS_FLAG_NORMAL: 0,
  PSFS_FLAG_FLUSH_INC: 1,
  PSFS_FLAG_FLUSH_CLOSE: 2,
});

class Brigade implements ResourceState {
  readonly buckets: string[];

  constructor(buckets: string[]) {
    this.buckets = buckets;
  }

  close(): void {}
}

class UserFilter extends Filter {
  private readonly object: PhpObject;

  constructor(object: PhpObject) {
    super();
    this.object = retain(object);
  }

  apply(buckets: string[], occasion: Occasion, stream: Resource): Filtered {
    const { object } = this;
    const showsStream = peekProperty(object, 'stream') !== undefined;
    return scoped(() => {
      if (showsStream) pokeProperty(object, 'stream', stream);
      const produced: string[] = [];
      const brigades = [buckets, produced].map((each) => openResource(BRIGADE, new Brigade(each)));
      const consumed = newRef(occasion === 'write' || occasion === 'flush' || occasion === 'close' ? 0 : null);
      const status = toInt(
        callIfPresent(object, 'filter', ...brigades, consumed, isEnding(occasion)) ?? PSFS_ERR_FATAL,
      );
      if (buckets.length > 0) warnInFunction('Unprocessed filter buckets remaining on input brigade');
      brigades.forEach(closeResource);
      if (showsStream) pokeProperty(object, 'stream', null);
      return {
        buckets: status === PSFS_PASS_ON ? produced : status === PSFS_FEED_ME ? null : false,
        consumed: Number(toInt(consumed.value)),
      };
    });
  }

  override close(): Slot[] {
    callIfPresent(this.object, 'onclose');
    return super.close();
  }

  override visit(visit: Visitor): void {
    visit(this.object, 'internal', 'filter object');
    super.visit(visit);
  }
}

/** Null if its onCreate() refuses. */
export function createUserFilter(cls: PhpClass, name: string, parameters: Value | undefined): Filter | null {
  return scoped(() => {
    const object = newObject(cls);
    setProperty(object, 'filtername', name, cls);
    setProperty(object, 'params', parameters ?? null, cls);
    return callIfPresent(object, 'oncreate') === false ? null : new UserFilter(object);
  });
}

builtinClass('class php_user_filter')
  .members("public string $filtername = ''; public mixed $params = ''; public $stream = null;")
  .method('public function filter(resource $in, resource $out, &$consumed, bool $closing): ~int', () => PSFS_ERR_FATAL)
  .method('public function onCreate(): ~bool', () => true)
  .method('public function onClose(): ~void', () => null);

builtinClass('final class StreamBucket').members(
  'public $bucket = null; public string $data; public int $datalen; public int $dataLength;',
);

function bucketsOf({ state }: Resource): string[] {
  if (state instanceof Brigade) return state.buckets;
  throw invalidResource(BRIGADE);
}

function bucketObject(data: string): PhpObject {
  const object = newObject('StreamBucket');
  const fields = {
    bucket: openResource('userfilter.bucket', new Brigade([])),
    data,
    datalen: data.length,
    dataLength: data.length,
  };
  for (const [name, value] of Object.entries(fields)) pokeProperty(object, name, value);
  return object;
}

builtin('stream_bucket_make_writeable(resource $brigade): ?StreamBucket', (brigade) => {
  const data = bucketsOf(brigade).shift();
  return data === undefined ? null : bucketObject(data);
});

builtin('stream_bucket_new(resource $stream, string $buffer): StreamBucket', (stream, data) => {
  streamOf(stream);
  return bucketObject(data);
});

for (const [name, add] of [
  ['append', 'push'],
  ['prepend', 'unshift'],
] as const) {
  builtin(`stream_bucket_${name}(resource $brigade, StreamBucket $bucket): void`, (brigade, bucket) => {
    if (peekProperty(bucket, 'bucket') === undefined) throw argumentValueError(2, 'must have a "bucket" property');
    bucketsOf(brigade)[add](toStr((peekProperty(bucket, 'data') ?? '') as Value));
  });
}
