#!/usr/bin/env node
import { createProgram } from '../lib/cli/program.js';

await createProgram(async (options) => (await import('./server.js')).startServer(options)).parseAsync();
