import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { installedOcrLanguages } from './documents/ocr/languages.js';
import { REQUEST_LIMITS } from './limits.js';
import { LOG_LEVELS, type LogLevel } from './logger.js';
import { AUDIO_PROFILES, type AudioProfile } from './media/types.js';
import { invalidSetting, SettingReader, type Environment } from './settings/setting-reader.js';
import {
  readAzureAccount,
  readContainerName,
  readGcsSettings,
  readRedisSettings,
  type AzureAccount,
  type GcsSettings,
  type RedisSettings,
} from './settings/store-settings.js';

export interface Config {
  azure?: AzureAccount;
  containerName: string;
  linkLifeMs: number;
  gcs?: GcsSettings;
  redis?: RedisSettings;
  /** Unset, it follows what Redis already holds. */
  keyLayout?: 'flat' | 'per-context';
  contextFallback: boolean;
  port: number;
  host: string;
  publicUrl?: string;
  dataDir: string;
  apiKey?: string;
  corsOrigins: string[];
  fetchAllowHosts: string[];
  maxFileBytes: number;
  tempDir: string;
  tempBytes: number;
  ffmpegPath?: string;
  audioProfile: AudioProfile;
  documents: { workers?: number; nativeReaders: boolean; language?: string };
  providers: { path?: string; markitdownUrl?: string; docToPdfUrl?: string };
  logLevel: LogLevel;
}

/** Entries come back spelled as `URL` spells a host, with the port only where one was given. */
function readAllowedHosts(settings: SettingReader): string[] {
  return settings.list('FETCH_ALLOW_HOSTS').map((entry) => {
    const isBareIpv6 = /^[^[]*:.*:/.test(entry);
    const [, host, port = ''] = /^(\[[\da-f:.]+\]|[^\s/:@*]+)(:\d+)?$/i.exec(isBareIpv6 ? `[${entry}]` : entry) ?? [];
    if (host && URL.canParse(`http://${host}${port}`)) return new URL(`http://${host}`).hostname + port;
    throw invalidSetting('FETCH_ALLOW_HOSTS', 'must list hosts, each with an optional port, separated by commas');
  });
}

function readOrigins(settings: SettingReader): string[] {
  return settings.list('CORS_ORIGINS').map((entry) => {
    if (entry === '*' && settings.text('API_KEY')) return entry;
    if (/^https?:\/\/[^/*]+\/?$/i.test(entry) && URL.canParse(entry)) return new URL(entry).origin;
    throw invalidSetting('CORS_ORIGINS', 'must list origins such as https://app.example.com (* needs API_KEY)');
  });
}

function readFfmpegPath(settings: SettingReader): string | undefined {
  const path = settings.text('FFMPEG_PATH');
  if (path && /[\\/]/.test(path) && !existsSync(path)) throw invalidSetting('FFMPEG_PATH', 'names no file');
  return path;
}

function readOcrLanguage(settings: SettingReader): string | undefined {
  const language = settings.text('OCR_LANGUAGE');
  if (language === undefined || /^[a-z_]{3,}(\+[a-z_]{3,})*$/.test(language)) return language;
  throw invalidSetting('OCR_LANGUAGE', 'must be Tesseract language codes joined by +, such as eng+deu');
}

/** Reads every setting once. A wrong one throws a sentence that names it. */
export function loadConfig(env: Environment): Config {
  const settings = new SettingReader(env);
  // Azure sets this for every app; `func start` does not.
  const onAzure = settings.text('WEBSITE_SITE_NAME') !== undefined;
  const config: Config = {
    azure: readAzureAccount(settings),
    containerName: readContainerName(settings),
    linkLifeMs: (settings.integer('SAS_TOKEN_LIFE_DAYS', 1, 36_500) ?? 30) * 86_400_000,
    gcs: readGcsSettings(settings),
    redis: readRedisSettings(settings),
    keyLayout: settings.text('REDIS_KEY_LAYOUT')
      ? settings.choice('REDIS_KEY_LAYOUT', ['flat', 'per-context'])
      : undefined,
    contextFallback: settings.isOnByDefault('CONTEXT_FALLBACK'),
    // Under the Functions host, PORT is not ours and may name a pipe.
    port: onAzure ? 0 : (settings.integer('PORT', 0, 65_535) ?? 7071),
    host: settings.text('HOST') ?? '127.0.0.1',
    publicUrl: settings.baseUrl('PUBLIC_URL'),
    dataDir: resolve(settings.text('DATA_DIR') ?? 'data'),
    apiKey: settings.text('API_KEY'),
    corsOrigins: readOrigins(settings),
    fetchAllowHosts: readAllowedHosts(settings),
    maxFileBytes: settings.megabytes('MAX_FILE_MB') ?? REQUEST_LIMITS.fileBytes,
    tempDir: settings.text('TMPDIR') ?? tmpdir(),
    tempBytes: settings.megabytes('TEMP_DISK_MB') ?? REQUEST_LIMITS[onAzure ? 'tempBytesOnAzure' : 'tempBytes'],
    ffmpegPath: readFfmpegPath(settings),
    audioProfile: settings.choice('MEDIA_AUDIO_PROFILE', AUDIO_PROFILES),
    documents: {
      workers: settings.integer('DOCUMENT_WORKERS', 1, 64),
      nativeReaders: settings.isOnByDefault('NATIVE_READERS'),
      language: readOcrLanguage(settings),
    },
    providers: {
      path: settings.text('PROVIDERS_CONFIG'),
      markitdownUrl: settings.url('MARKITDOWN_CONVERT_URL'),
      docToPdfUrl: settings.url('DOC_TO_PDF_SERVICE_URL'),
    },
    logLevel: settings.choice('LOG_LEVEL', LOG_LEVELS),
  };
  const diskIsLost = "is required on Azure, where an instance's disk is neither shared nor kept";
  if (onAzure && !config.azure) throw invalidSetting('AZURE_STORAGE_CONNECTION_STRING', diskIsLost);
  if (onAzure && !config.redis) throw invalidSetting('REDIS_CONNECTION_STRING', diskIsLost);
  return config;
}

/** For a server, which must not start only to fail every scan. `doctor` reports the same among its other checks. */
export function loadServerConfig(env: Environment): Config {
  const config = loadConfig(env);
  const missing = config.documents.language?.split('+').find((code) => !installedOcrLanguages().includes(code));
  if (missing)
    throw invalidSetting('OCR_LANGUAGE', `needs a language package: npm install @tesseract.js-data/${missing}`);
  return config;
}
