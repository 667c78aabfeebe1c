import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    include: ['test/**/*.test.{ts,mjs}'],
    globalSetup: 'test/support/global-setup.mjs',
    maxWorkers: '100%',
    // The built engine is loaded as it is: transforming it would only make it slower.
    server: { deps: { external: [/\/dist\//] } },
    // These end a hung test. They are far above what any test takes, so that a busy machine fails none.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
