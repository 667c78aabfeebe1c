// The limits that a kernel puts on a cell. Each can be changed by an environment variable.

export interface Limit {
  /** Null where it cannot be changed. */
  variable: string | null;
  value: number;
}

/** A browser has none. */
type Environment = Record<string, string | undefined> | null;

function limit(environment: Environment, variable: string, fallback: number): Limit {
  if (environment === null) return { variable: null, value: fallback };
  const text = environment[variable];
  if (!text) return { variable, value: fallback };
  if (/^[1-9]\d*$/.test(text)) return { variable, value: Number(text) };
  console.error(`dtor: ${variable} must be a whole number above 0, not "${text}"; using ${fallback}`);
  return { variable, value: fallback };
}

export interface Limits {
  cellBytes: Limit;
  textBytes: Limit;
  displayBytes: Limit;
  outputCount: Limit;
  heapMegabytes: Limit;
}

export function readLimits(environment: Environment): Limits {
  return {
    cellBytes: limit(environment, 'DTOR_MAX_CELL_BYTES', 4_000_000),
    textBytes: limit(environment, 'DTOR_MAX_OUTPUT_BYTES', 2_000_000),
    displayBytes: limit(environment, 'DTOR_MAX_DISPLAY_BYTES', 64_000_000),
    outputCount: limit(environment, 'DTOR_MAX_OUTPUTS', 3_000),
    heapMegabytes: limit(environment, 'DTOR_MAX_HEAP_MB', 4096),
  };
}

export function describeLimit({ variable, value }: Limit, unit: string): string {
  if (variable === null) return `${value} ${unit}`;
  return `${value} ${unit} (set ${variable} in the kernel's environment to change that)`;
}
