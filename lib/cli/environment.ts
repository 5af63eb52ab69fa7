import { readFileSync, statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import type { Environment } from '../settings/setting-reader.js';
import { UsageError } from './exit-codes.js';
import { say, systemReason } from './terminal.js';

export interface SettingsFlags {
  settings?: string;
  dataDir?: string;
}

const DEFAULT_FILE = '.env';

function readSettingsFile(path: string): Environment {
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell saves text as UTF-16.
    return parseEnv(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
  } catch (error) {
    throw new UsageError(`Cannot read the settings in ${path}: ${systemReason(error)}`);
  }
}

/**
 * For commands that work on files. They run in any folder, where a stranger's `.env` could name a program to run as
 * ffmpeg or a server to send documents to, so they read only a file that is asked for.
 */
export function fileEnvironment({ settings }: SettingsFlags): Environment {
  return { ...(settings === undefined ? {} : readSettingsFile(settings)), ...process.env };
}

/** For commands that work on the service's stores. A flag beats the environment, which beats the file. */
export function serviceEnvironment({ settings, dataDir }: SettingsFlags): Environment {
  if (settings === undefined && statSync(DEFAULT_FILE, { throwIfNoEntry: false })?.isFile()) {
    settings = DEFAULT_FILE;
    say(`Reading settings from ${DEFAULT_FILE}`);
  }
  const env = fileEnvironment({ settings });
  return { ...env, DATA_DIR: dataDir ?? env.DATA_DIR };
}
