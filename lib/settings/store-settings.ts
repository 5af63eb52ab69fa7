import { messageOf } from '../errors.js';
import { invalidSetting, type SettingReader } from './setting-reader.js';

export type AzureAccount =
  { connectionString: string } | { blobServiceUri: string; queueServiceUri: string; clientId?: string };

export interface GcsSettings {
  bucket: string;
  credentials?: { project_id?: string; client_email?: string; private_key?: string };
  apiEndpoint?: string;
}

export interface RedisSettings {
  host: string;
  port: number;
  tls: boolean;
  username?: string;
  password?: string;
  database?: number;
}

const DEFAULT_STORE_NAME = 'cortextempfiles';

/** `a=1;b=2` as a map with lower-case keys. Values may hold `=`, as base64 keys do. */
function parsePairs(parts: string[]): Map<string, string> {
  const pairs = parts.map((part) => /^\s*([^=]+?)\s*=(.*)$/s.exec(part)).filter((match) => match !== null);
  return new Map(pairs.map(([, key, value]) => [key!.toLowerCase(), value!.trim()]));
}

export function readAzureAccount(settings: SettingReader): AzureAccount | undefined {
  const connectionString = settings.text('AZURE_STORAGE_CONNECTION_STRING');
  if (connectionString) {
    const pairs = parsePairs(connectionString.split(';'));
    const hasKey = pairs.get('accountname') && pairs.get('accountkey');
    const hasAddress =
      pairs.get('blobendpoint') ?? (pairs.get('defaultendpointsprotocol') && pairs.get('endpointsuffix'));
    if ((hasKey && hasAddress) || connectionString.startsWith('UseDevelopmentStorage=true'))
      return { connectionString };
    throw invalidSetting(
      'AZURE_STORAGE_CONNECTION_STRING',
      'must be UseDevelopmentStorage=true or a whole connection string with AccountName, AccountKey and its endpoint',
    );
  }
  // The Functions host reads these same names for the queue trigger's identity-based connection.
  const blobServiceUri = settings.baseUrl('AZURE_STORAGE__blobServiceUri');
  if (!blobServiceUri) return undefined;
  const queueServiceUri = settings.baseUrl('AZURE_STORAGE__queueServiceUri');
  if (!queueServiceUri) throw invalidSetting('AZURE_STORAGE__queueServiceUri', 'is needed beside the blob service URI');
  return { blobServiceUri, queueServiceUri, clientId: settings.text('AZURE_STORAGE__clientId') };
}

export function readContainerName(settings: SettingReader): string {
  const name = settings.list('AZURE_STORAGE_CONTAINER_NAME').at(-1) ?? DEFAULT_STORE_NAME;
  if (/^(?=.{3,63}$)[a-z0-9]+(-[a-z0-9]+)*$/.test(name)) return name;
  throw invalidSetting('AZURE_STORAGE_CONTAINER_NAME', 'must be 3 to 63 lower-case letters, digits and single hyphens');
}

function readGcsKey(settings: SettingReader, name: string, encoding: BufferEncoding): GcsSettings['credentials'] {
  const value = settings.text(name);
  if (value === undefined) return undefined;
  let key: GcsSettings['credentials'] | null;
  try {
    key = JSON.parse(Buffer.from(value, encoding).toString()) as GcsSettings['credentials'] | null;
  } catch {
    throw invalidSetting(name, "must hold a service account's JSON key");
  }
  // Deployments of the service we replace use `{}` to mean "no mirror".
  if (key && Object.keys(key).length === 0) return undefined;
  if (key && (settings.text('GCS_API_ENDPOINT') ?? (key.client_email && key.private_key))) return key;
  throw invalidSetting(name, 'must be a JSON key with client_email and private_key');
}

export function readGcsSettings(settings: SettingReader): GcsSettings | undefined {
  const credentials =
    readGcsKey(settings, 'GCP_SERVICE_ACCOUNT_KEY_BASE64', 'base64') ??
    readGcsKey(settings, 'GCP_SERVICE_ACCOUNT_KEY', 'utf8');
  const apiEndpoint = settings.baseUrl('GCS_API_ENDPOINT');
  const bucket = settings.text('GCS_BUCKETNAME') ?? DEFAULT_STORE_NAME;
  if (!/^[a-z0-9][\w.-]{1,220}[a-z0-9]$/.test(bucket)) throw invalidSetting('GCS_BUCKETNAME', 'is not a bucket name');
  return credentials || apiEndpoint ? { bucket, credentials, apiEndpoint } : undefined;
}

function parseRedisUrl(value: string): RedisSettings {
  // Azure's keys are base64, and people paste them with their raw `/`, so the credentials are cut off by hand.
  const [, scheme, credentials = '', address] = /^(rediss?):\/\/(?:(.*)@)?([^@]+)$/is.exec(value) ?? [];
  if (!scheme || !URL.canParse(`redis://${address}`)) throw new Error('is not a redis:// or rediss:// URL');
  const url = new URL(`redis://${address}`);
  if (!url.hostname || !/^\/?\d*$/.test(url.pathname))
    throw new Error('needs a host, and only a database number after it');
  const colon = credentials.indexOf(':');
  const decode = (text: string): string | undefined =>
    text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString()) || undefined;
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 6379),
    tls: scheme.toLowerCase() === 'rediss',
    username: colon > 0 ? decode(credentials.slice(0, colon)) : undefined,
    password: decode(credentials.slice(colon + 1)),
    database: Number(url.pathname.slice(1)) || undefined,
  };
}

function parseAzureRedisForm(value: string): RedisSettings {
  const [address = '', ...rest] = value.split(',');
  const options = parsePairs(rest);
  const [, host, port] = /^([\w.-]+)(?::(\d{1,5}))?$/.exec(address.trim()) ?? [];
  if (!host || (!port && options.size === 0) || Number(port) > 65535) {
    throw new Error('must be a redis:// or rediss:// URL, or host:port,password=...,ssl=True');
  }
  const tls = options.get('ssl')?.toLowerCase() === 'true';
  return {
    host,
    port: Number(port ?? (tls ? 6380 : 6379)),
    tls,
    username: options.get('user'),
    password: options.get('password'),
    database: Number(options.get('defaultdatabase')) || undefined,
  };
}

export function readRedisSettings(settings: SettingReader): RedisSettings | undefined {
  const value = settings.text('REDIS_CONNECTION_STRING');
  if (value === undefined) return undefined;
  try {
    return /^\w+:\/\//.test(value) ? parseRedisUrl(value) : parseAzureRedisForm(value);
  } catch (error) {
    throw invalidSetting('REDIS_CONNECTION_STRING', messageOf(error));
  }
}
