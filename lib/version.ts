import { createRequire } from 'node:module';

// Resolved from the compiled file, dist/lib/version.js.
export const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
