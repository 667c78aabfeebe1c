// The old formats of the Serializable interface: serialized values with a little punctuation between them.
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import { deref, isInt, type Ref, type Value } from '../../../values/value.ts';
import { withSerializer } from '../../standard/variables/serialize.ts';
import { withUnserializer } from '../../standard/variables/unserialize.ts';
import type { Unserializer } from '../../standard/variables/unserializer.ts';
import { loadMembers } from '../support.ts';

export function writeText(body: (write: (slot: Value | Ref) => string) => string): string {
  return withSerializer((serializer) => body((slot) => serializer.write(slot)));
}

/** Empty text leaves the object as it is. */
export function readText(data: string, body: (reader: TextReader) => void): void {
  if (data !== '') withUnserializer(data, (source) => body(new TextReader(data, source)));
}

export class TextReader {
  private readonly data: string;
  private readonly source: Unserializer;

  constructor(data: string, source: Unserializer) {
    this.data = data;
    this.source = source;
  }

  get isAtEnd(): boolean {
    return this.source.at >= this.data.length;
  }

  failure(): unknown {
    return phpError('UnexpectedValueException', `Error at offset ${this.source.at} of ${this.data.length} bytes`);
  }

  isAtOneOf(characters: string): boolean {
    return !this.isAtEnd && characters.includes(this.data[this.source.at]);
  }

  skip(character: string): boolean {
    const isThere = this.isAtOneOf(character);
    if (isThere) this.source.at++;
    return isThere;
  }

  /** Steps back onto the semicolon that ends a number, which the format also reads as a separator. */
  unread(): void {
    this.source.at--;
  }

  expect(text: string): void {
    for (const character of text) if (!this.skip(character)) throw this.failure();
  }

  value(): Value {
    const slot = this.source.read();
    if (slot === undefined) throw this.failure();
    return deref(slot);
  }

  int(): number {
    const value = this.value();
    if (!isInt(value)) throw this.failure();
    return Number(value);
  }

  members(object: PhpObject): void {
    this.expect('m:');
    const members = this.value();
    if (!(members instanceof PhpArray)) throw this.failure();
    loadMembers(object, members);
  }
}
