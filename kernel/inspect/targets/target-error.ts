/** The text names nothing. The message says why, in one line. */
export class TargetError extends Error {}

export function missing(message: string): never {
  throw new TargetError(message);
}

/** Undefined where the search would have failed. */
export function unlessMissing<Result>(search: () => Result): Result | undefined {
  try {
    return search();
  } catch (error) {
    if (error instanceof TargetError) return undefined;
    throw error;
  }
}
