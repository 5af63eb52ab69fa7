import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, type Config } from '../config.js';
import { createContext, type Context } from '../operations/context.js';
import { ProviderFailure } from '../providers/call-provider.js';
import { createServices } from '../services.js';
import { invalidSetting, type Environment } from '../settings/setting-reader.js';
import { systemReason, warningSink } from './terminal.js';

export interface CommandSetup {
  config: Config;
  env: Environment;
  signal: AbortSignal;
  /** Where links to local storage lead; nowhere unless given. */
  baseUrl?: string;
}

export async function withContext<T>(setup: CommandSetup, work: (ctx: Context) => Promise<T>): Promise<T> {
  const { config, env, signal, baseUrl = '' } = setup;
  const services = await createServices(config, { env, logSink: warningSink, baseUrl: () => baseUrl });
  try {
    return await work(createContext(services, 'command', warningSink, signal));
  } finally {
    await services.close();
  }
}

/** A folder that goes when the process ends, also when a second signal cuts the work short. */
export function folderUntilExit(prefix: string): string {
  const folder = mkdtempSync(prefix);
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 2 }));
  return folder;
}

function scratchFolder({ tempDir }: Config): string {
  try {
    return folderUntilExit(join(tempDir, 'cortex-command-'));
  } catch (error) {
    throw invalidSetting('TMPDIR', `names a folder that cannot be written to (${systemReason(error)})`);
  }
}

/** Nothing serves local files here, so a provider that takes a link gives way to the next. */
function declineLink(): Promise<never> {
  return Promise.reject(new ProviderFailure('takes a link, which needs Blob storage', { declined: true }));
}

/** The service's own pipeline and providers, with a scratch folder in place of its data folder. */
export function withFileContext<T>(
  env: Environment,
  signal: AbortSignal,
  work: (ctx: Context) => Promise<T>,
): Promise<T> {
  const settings = loadConfig({ ...env, PORT: undefined });
  const folder = scratchFolder(settings);
  return withContext({ config: { ...settings, dataDir: folder, tempDir: folder }, env, signal }, (ctx) => {
    if (!settings.azure) ctx.links.readLink = declineLink;
    return work(ctx);
  });
}
