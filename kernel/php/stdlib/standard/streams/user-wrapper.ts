// A scheme that a script registered. Each operation gets a new instance of its class.
import { newRef } from '../../../heap/elements.ts';
import { scoped } from '../../../heap/pool.ts';
import { callFunction } from '../../../runtime/calls/calls.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { throwIfPending } from '../../../runtime/errors/exceptions.ts';
import type { FileStatus } from '../../../runtime/file-system.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { setProperty } from '../../../runtime/objects/properties.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Ref, Value } from '../../../values/value.ts';
import { callIfPresent, callRequired, statusFromArray, UserFolder, UserStream } from './user-stream.ts';
import { type Context, STREAM_REPORT_ERRORS, type Wrapper } from './wrapper.ts';

export class UserWrapper implements Wrapper {
  readonly label = 'user-space';
  readonly isUrl: boolean;
  private readonly cls: PhpClass;
  /** The URL that is being opened, which its own stream_open() may not open again. */
  private opening: string | null = null;

  constructor(cls: PhpClass, isUrl: boolean) {
    this.cls = cls;
    this.isUrl = isUrl;
  }

  private instantiate(context: Context): PhpObject {
    const object = newObject(this.cls);
    setProperty(object, 'context', context, this.cls);
    if (this.cls.magic.construct !== null) callFunction(this.cls.magic.construct, object, []);
    return object;
  }

  private openWith<T>(
    method: string,
    url: string,
    args: (Value | Ref)[],
    context: Context,
    wrap: (object: PhpObject) => T,
  ): T | string {
    if (this.opening === url) return 'infinite recursion prevented';
    this.opening = url;
    try {
      return scoped(() => {
        const object = this.instantiate(context);
        const result = callIfPresent(object, method, url, ...args);
        throwIfPending();
        if (result !== undefined && toBool(result)) return wrap(object);
        return `"${this.cls.displayName}::${method}" ${result === undefined ? 'is not implemented' : 'call failed'}`;
      });
    } finally {
      this.opening = null;
    }
  }

  private perform(method: string, context: Context, ...args: Value[]): boolean {
    const result = scoped(() => callIfPresent(this.instantiate(context), method, ...args));
    if (result === undefined) warnInFunction(`${this.cls.displayName}::${method} is not implemented!`);
    return result === true;
  }

  open(url: string, mode: string, options: number, context: Context): UserStream | string {
    return this.openWith(
      'stream_open',
      url,
      [mode, options, newRef(null)],
      context,
      (object) => new UserStream(object, mode),
    );
  }

  openFolder(url: string, context: Context): UserFolder | string {
    return this.openWith('dir_opendir', url, [0], context, (object) => new UserFolder(object));
  }

  status(url: string, flags: number): FileStatus | null {
    return scoped(() => statusFromArray(callRequired(this.instantiate(null), 'url_stat', url, flags)));
  }

  remove(url: string, context: Context): boolean {
    return this.perform('unlink', context, url);
  }

  rename(from: string, to: string, context: Context): boolean {
    return this.perform('rename', context, from, to);
  }

  makeFolder(url: string, permissions: number, recursive: boolean, context: Context): boolean {
    return this.perform('mkdir', context, url, permissions, STREAM_REPORT_ERRORS | Number(recursive));
  }

  removeFolder(url: string, context: Context): boolean {
    return this.perform('rmdir', context, url, STREAM_REPORT_ERRORS);
  }

  setMetadata(url: string, option: number, value: Value): boolean {
    return this.perform('stream_metadata', null, url, option, value);
  }
}
