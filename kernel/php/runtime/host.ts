// Everything that the engine asks of the world outside it. Text is bytes, as everywhere in the engine.

export interface Host {
  writeOutput(bytes: string): void;
  writeError(bytes: string): void;
  /** A line with its line break, or null at the end of input. */
  readLine(prompt: string): string | null;
  /** Seconds since 1970. */
  now(): number;
  /** Returns early on an interrupt. */
  sleep(seconds: number): void;
  /** True once for each interrupt. */
  takeInterrupt(): boolean;
  /** Whether the engine's own heap has outgrown this many bytes. */
  exceedsMemory(limit: number): boolean;
  /** How many calls from native code back into PHP the JavaScript stack has room for. */
  readonly maxNesting: number;
}
