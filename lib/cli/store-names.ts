import type { Config } from '../config.js';

/** Which stores the settings lead to, in words that hold no secret. */
export function storeNames(config: Config): { files: string; records: string; mirror?: string } {
  const { azure, containerName, redis, gcs, dataDir } = config;
  return {
    files: azure ? `Azure Blob Storage, container ${containerName}` : `local disk, in ${dataDir}`,
    records: redis ? `Redis at ${redis.host}:${redis.port}` : `embedded store, in ${dataDir}`,
    mirror: gcs && `Google Cloud Storage, bucket ${gcs.bucket}`,
  };
}

export function linkWarning({ host, azure, publicUrl }: Config): string | undefined {
  if (azure || publicUrl || (host !== '0.0.0.0' && host !== '::')) return undefined;
  return 'Links to files will say localhost, and so fail on other machines. Set PUBLIC_URL to the address that callers use.';
}
