/** Marks what a snapshot neither copies nor looks inside: it holds no state that running code changes. */
export abstract class Immutable {
  declare protected readonly immutableBrand?: never;
}
