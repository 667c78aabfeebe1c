// The engine as a library, for tests and benchmarks that run scripts in their own process.
export { audit } from '../php/heap/audit.ts';
export { runScript } from '../php/start.ts';
export { createNodeHost, flushOutput } from './host.ts';
