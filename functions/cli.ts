#!/usr/bin/env node
import { messageOf } from '../lib/errors.js';
import { startServer } from './server.js';

try {
  const server = await startServer();
  console.error(`Listening on ${server.url}`);
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.once(signal, () => void server.close().then(() => process.exit(0)));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
