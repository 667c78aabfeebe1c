// The engine as a library, for tests and benchmarks that run scripts in their own process.
import '../magics/functions/library.ts';

export { audit } from '../php/heap/audit.ts';
export { SAVE } from '../php/runtime/restorable.ts';
export { VERSIONS } from '../php/runtime/versions/profiles.ts';
export { runScript } from '../php/start.ts';
export { takeSnapshot } from '../php/timeline/snapshot.ts';
export { findUnsavedState } from '../php/timeline/unsaved-state.ts';
export { createNodeHost, flushOutput } from './host.ts';
