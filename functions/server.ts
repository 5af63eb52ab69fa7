import { startStandalone, type RunningServer, type ServerOptions } from '../lib/hosts/standalone-host.js';
import { appDefinition } from './app.js';

/** Starts the service in this process, without the Functions host. */
export function startServer(options?: ServerOptions): Promise<RunningServer> {
  return startStandalone(appDefinition, options);
}
