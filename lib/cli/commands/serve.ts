import { once } from 'node:events';
import { collectGarbageLessOften } from '../../hosts/heap-growth.js';
import type { RunningServer, ServerOptions } from '../../hosts/standalone-host.js';
import { serviceEnvironment, type SettingsFlags } from '../environment.js';
import { EXIT, type ExitCode } from '../exit-codes.js';
import { linkWarning, storeNames } from '../store-names.js';
import { say, warn } from '../terminal.js';

export interface ServeFlags extends SettingsFlags {
  port?: number;
  host?: string;
}

export type StartServer = (options: ServerOptions) => Promise<RunningServer>;

export async function serve(startServer: StartServer, flags: ServeFlags, signal: AbortSignal): Promise<ExitCode> {
  const env = serviceEnvironment(flags);
  const server = await startServer({
    env: { ...env, PORT: flags.port?.toString() ?? env.PORT, HOST: flags.host ?? env.HOST },
  });
  collectGarbageLessOften();
  const { config } = server.services;
  const { files, records, mirror } = storeNames(config);
  say(`Files: ${files}. Records: ${records}.${mirror ? ` Mirror: ${mirror}.` : ''}`);
  const warning = linkWarning(config);
  if (warning) warn(warning);
  // Scripts wait for this line.
  say(`Listening on ${server.url}`);

  if (!signal.aborted) await once(signal, 'abort');
  say('Stopping once running requests have finished. A second Ctrl-C or signal stops at once.');
  await server.close();
  return EXIT.ok;
}
