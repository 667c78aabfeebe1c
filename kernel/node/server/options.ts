export const DEFAULT_LIMITS = {
  maxKernels: 64,
  maxMessageBytes: 16_000_000,
  /** In seconds; 0 is never, as in Jupyter: a laptop that sleeps over lunch must not cost its variables. */
  idleTimeout: 0,
};

export type ServerOptions = typeof DEFAULT_LIMITS & {
  ip: string;
  port: number;
  token: string;
  allowOrigin: string[];
  allowHost: string[];
  log(line: string): void;
};
