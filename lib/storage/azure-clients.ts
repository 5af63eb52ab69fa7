import type { TokenCredential } from '@azure/identity';
import type * as BlobSdk from '@azure/storage-blob';
import type { QueueClient } from '@azure/storage-queue';
import { lazy, type Lazy } from '../async/lazy.js';
import type { AzureAccount } from '../settings/store-settings.js';

export interface AzureBlobClients {
  sdk: typeof BlobSdk;
  service: BlobSdk.BlobServiceClient;
  container: BlobSdk.ContainerClient;
}

export interface AzureClients {
  blobs: Lazy<AzureBlobClients>;
  queue(name: string): Promise<QueueClient>;
}

// The SDK's defaults wait 4 s before the second retry, which is longer than a caller waits for us.
export const AZURE_CLIENT_OPTIONS = { retryOptions: { maxTries: 3, retryDelayInMs: 150, maxRetryDelayInMs: 600 } };

export function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number } | undefined)?.statusCode;
}

/** Each client, and the library behind it, is made once, on first use. */
export function createAzureClients(account: AzureAccount, containerName: string): AzureClients {
  const credential = lazy(async (): Promise<TokenCredential> => {
    const { DefaultAzureCredential } = await import('@azure/identity');
    return new DefaultAzureCredential({
      managedIdentityClientId: 'clientId' in account ? account.clientId : undefined,
    });
  });
  return {
    blobs: lazy(async () => {
      const sdk = await import('@azure/storage-blob');
      const service =
        'connectionString' in account
          ? sdk.BlobServiceClient.fromConnectionString(account.connectionString, AZURE_CLIENT_OPTIONS)
          : new sdk.BlobServiceClient(account.blobServiceUri, await credential(), AZURE_CLIENT_OPTIONS);
      return { sdk, service, container: service.getContainerClient(containerName) };
    }),
    async queue(name) {
      const { QueueServiceClient } = await import('@azure/storage-queue');
      const service =
        'connectionString' in account
          ? QueueServiceClient.fromConnectionString(account.connectionString, AZURE_CLIENT_OPTIONS)
          : new QueueServiceClient(account.queueServiceUri, await credential(), AZURE_CLIENT_OPTIONS);
      return service.getQueueClient(name);
    },
  };
}
