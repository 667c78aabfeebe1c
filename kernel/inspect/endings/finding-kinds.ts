// Apart from the rest, so that the command line can check them without loading the engine.

/** Each with what a count of them is called. */
export const FINDING_KINDS = {
  'late-use': ['use of an object after its destructor', 'uses of objects after their destructors'],
  'skipped-destructor': ['skipped destructor', 'skipped destructors'],
  'garbage-cycle': ['garbage cycle', 'garbage cycles'],
} as const;

export type FindingKind = keyof typeof FINDING_KINDS;

export const KIND_NAMES = Object.keys(FINDING_KINDS) as FindingKind[];
