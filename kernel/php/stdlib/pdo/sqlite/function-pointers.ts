// C can call only functions of WebAssembly. A module that exports its own imports turns JavaScript's into such.

/** As in Emscripten: the result and then the parameters, with `i` for 32 bits, `j` for 64, and `v` for no result. */
export type CSignature = `${'i' | 'v'}(${string})`;

export interface CFunction {
  signature: CSignature;
  body: (...args: never[]) => number | void;
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const [TYPES, IMPORTS, EXPORTS] = [1, 2, 7];
const FUNCTION_TYPE = 0x60;
const FUNCTION = 0;
const VALUE_TYPES: Record<string, number[][]> = { i: [[0x7f]], j: [[0x7e]], v: [] };

function leb128(number: number): number[] {
  return number < 0x80 ? [number] : [(number & 0x7f) | 0x80, ...leb128(number >> 7)];
}

function vector(items: number[][]): number[] {
  return [...leb128(items.length), ...items.flat()];
}

function section(id: number, items: number[][]): number[] {
  const content = vector(items);
  return [id, ...leb128(content.length), ...content];
}

function name(text: string): number[] {
  return vector(Array.from(text, (letter) => [letter.charCodeAt(0)]));
}

function typeList(letters: string): number[] {
  return vector(letters.split('').flatMap((letter) => VALUE_TYPES[letter]));
}

export function asWebAssembly(functions: CFunction[]): unknown[] {
  const types = functions.map(({ signature }) => [
    FUNCTION_TYPE,
    ...typeList(signature.slice(2, -1)),
    ...typeList(signature[0]),
  ]);
  const entries = functions.map((_, index) => [...name(String(index)), FUNCTION, ...leb128(index)]);
  const imports = entries.map((entry) => [...name('js'), ...entry]);
  const bytes = [...HEADER, ...section(TYPES, types), ...section(IMPORTS, imports), ...section(EXPORTS, entries)];
  const js = Object.fromEntries(functions.map(({ body }, index) => [index, body]));
  return Object.values(new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes)), { js }).exports);
}
