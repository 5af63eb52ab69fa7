import type { Config } from '../config.js';
import { TIMEOUTS } from '../limits.js';
import type { AzureClients } from './azure-clients.js';
import { AzureDriver } from './azure-driver.js';
import { AzureLinks } from './azure-links.js';
import { QuickCheck } from './azure-quick-check.js';
import { isValidBlobName } from './blob-names.js';
import { BlobStore } from './blob-store.js';
import { GcsDriver } from './gcs-driver.js';
import { LocalDriver } from './local-driver.js';
import { LocalLinks } from './local-links.js';
import type { LinkSigner } from './types.js';

/** The primary store, which is the truth, and the optional mirror, which follows it. */
export interface Storage {
  primary: BlobStore;
  links: LinkSigner;
  mirror?: BlobStore;
}

function createPrimary(
  config: Config,
  azure: AzureClients | undefined,
  baseUrl: () => string,
  now: () => number,
): Storage {
  if (azure) {
    const quickCheck = new QuickCheck((name, expiresAt) => links.readLink(name, expiresAt));
    const primary = new BlobStore(new AzureDriver(azure, quickCheck), 'Blob storage', TIMEOUTS.primaryMs);
    const hasAccountKey = config.azure !== undefined && 'connectionString' in config.azure;
    const links: LinkSigner = new AzureLinks(
      azure,
      primary,
      { containerName: config.containerName, hasAccountKey },
      now,
    );
    return { primary, links };
  }
  const primary = new BlobStore(new LocalDriver(config.dataDir, baseUrl), 'Local storage', TIMEOUTS.primaryMs);
  return { primary, links: new LocalLinks(config.dataDir, primary, baseUrl, now) };
}

export function createStorage(
  config: Config,
  azure: AzureClients | undefined,
  baseUrl: () => string,
  now: () => number,
): Storage {
  const mirror = config.gcs && new BlobStore(new GcsDriver(config.gcs), 'The GCS mirror', TIMEOUTS.mirrorMs);
  return { ...createPrimary(config, azure, baseUrl, now), mirror };
}

/** The object that a `gs://` address names, if it lies in the configured bucket. The address is taken literally. */
export function mirrorNameIn(config: Pick<Config, 'gcs'>, address: string | undefined): string | undefined {
  const home = `gs://${config.gcs?.bucket}/`;
  const name = config.gcs && address?.startsWith(home) ? address.slice(home.length) : '';
  return isValidBlobName(name) ? name : undefined;
}
