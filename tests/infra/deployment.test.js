// What the templates deploy, against what the code expects.
import { loadConfig } from '#lib/config.js';
import { LIFETIMES } from '#lib/limits.js';
import { JOB_QUEUE_NAME } from '#lib/queue/azure-job-queue.js';
import { AzureDriver } from '#lib/storage/azure-driver.js';
import { DAY } from '../support/service.js';
import { evaluateDeployment, REDIS_KEY, STORAGE_KEY } from './evaluate-bicep.js';

const PLATFORM_SETTINGS = [
  'APPLICATIONINSIGHTS_AUTHENTICATION_STRING',
  'APPLICATIONINSIGHTS_CONNECTION_STRING',
  'AZURE_STORAGE__credential',
  'AzureWebJobsDisableHomepage',
  'AzureWebJobsStorage__accountName',
  'AzureWebJobsStorage__clientId',
  'AzureWebJobsStorage__credential',
  'FUNCTIONS_REQUEST_BODY_SIZE_LIMIT',
];
const GCS_KEY = { client_email: 'mirror@project.example', private_key: 'private-key' };
const GIVEN = {
  existingStorage: 'DefaultEndpointsProtocol=https;AccountName=old;AccountKey=b2xkLWtleQ==;EndpointSuffix=core.example',
  existingRedis: 'cortex.example:6380,password=cortex-password,ssl=True',
  gcsKeyBase64: Buffer.from(JSON.stringify(GCS_KEY)).toString('base64'),
};

/** Starts the app as Azure would: with its settings, and their vault references resolved. */
function configOf({ all, one }) {
  const resolve = (value) => {
    const [, vault, name] = /^@Microsoft\.KeyVault\(VaultName=(.+);SecretName=(.+)\)$/.exec(value) ?? [];
    return (
      all('secrets').find((secret) => secret.name === name && secret.parent.name === vault)?.properties.value ?? value
    );
  };
  const settings = { ...one('sites/config').properties, WEBSITE_SITE_NAME: one('sites').name };
  const unread = new Set(Object.keys(settings));
  const get = (_target, name) => {
    unread.delete(name);
    return settings[name] && resolve(settings[name]);
  };
  return { ...loadConfig(new Proxy({}, { get })), unread: [...unread] };
}

describe.each([
  ['by default', {}],
  ['with the managed identity', { storageAccess: 'identity' }],
  ["with Cortex's stores and a mirror", { ...GIVEN, storageAccess: 'identity', operatorId: 'operator' }],
])('%s', (_name, parameters) => {
  const deployment = evaluateDeployment(parameters);

  test('the app starts, and every setting is read by it or by the platform', () => {
    expect(configOf(deployment).unread.filter((name) => !PLATFORM_SETTINGS.includes(name))).toEqual([]);
  });

  test('secrets are in the vault, once each, and in no output, setting or other resource', () => {
    const names = deployment.all('secrets').map(({ name }) => name);
    expect(names).toEqual([...new Set(names)]);
    const visible = JSON.stringify([
      deployment.outputs,
      deployment.resources.filter(({ type }) => !type.endsWith('/secrets')),
    ]);
    for (const secret of [STORAGE_KEY, REDIS_KEY, encodeURIComponent(REDIS_KEY), ...Object.values(GIVEN)]) {
      expect(visible).not.toContain(secret);
    }
  });
});

describe('storage', () => {
  const deployment = evaluateDeployment({ containerName: 'files' });
  const { one, all } = deployment;

  async function tagsWrittenFor(retention) {
    let tags;
    const blob = { upload: async (_body, _size, options) => (tags = options.tags) };
    const container = { exists: async () => true, getBlockBlobClient: () => blob };
    await new AzureDriver({ blobs: async () => ({ container }) }).put('name', { size: 0, retention, metadata: {} });
    return tags;
  }

  test('the one lifecycle rule deletes what the code tags as temporary, in its container, after its 30 days', async () => {
    const [[name, value]] = Object.entries(await tagsWrittenFor('temporary'));
    expect((await tagsWrittenFor('permanent'))[name]).not.toBe(value);
    const filters = {
      blobTypes: ['blockBlob'],
      prefixMatch: [`${configOf(deployment).containerName}/`],
      blobIndexMatch: [{ name, op: '==', value }],
    };
    const actions = { baseBlob: { delete: { daysAfterModificationGreaterThan: LIFETIMES.temporaryMs / DAY } } };
    expect(one('managementPolicies').name).toBe('default');
    expect(one('managementPolicies').properties.policy.rules).toEqual([
      { name: expect.stringMatching(/^[a-z]+$/i), enabled: true, type: 'Lifecycle', definition: { filters, actions } },
    ]);
  });

  test('the container and the queue are the ones that the code uses', () => {
    expect(one('queues').name).toBe(JOB_QUEUE_NAME);
    expect(all('containers').map(({ name }) => name)).toEqual([configOf(deployment).containerName, 'app-package']);
    expect(configOf(evaluateDeployment()).containerName).toBe(loadConfig({}).containerName);
  });

  test('nothing is public, unencrypted or versioned', () => {
    expect(one('storageAccounts').name).toMatch(/^[a-z0-9]{3,24}$/);
    expect(one('storageAccounts').properties).toMatchObject({
      allowBlobPublicAccess: false,
      minimumTlsVersion: 'TLS1_2',
      supportsHttpsTrafficOnly: true,
    });
    expect(one('blobServices').properties).toEqual({ isVersioningEnabled: false, cors: { corsRules: [] } });
    for (const container of all('containers')) expect(container.properties.publicAccess).toBe('None');
  });

  test('by default the app has the account key, and links live 30 days', () => {
    const { azure, linkLifeMs } = configOf(deployment);
    expect(azure.connectionString).toContain(`AccountName=${one('storageAccounts').name};AccountKey=${STORAGE_KEY};`);
    expect(one('storageAccounts').properties.allowSharedKeyAccess).toBe(true);
    expect(linkLifeMs).toBe(30 * DAY);
  });

  test('with the managed identity, the key is switched off and kept nowhere', () => {
    const keyless = evaluateDeployment({ storageAccess: 'identity' });
    const { name, properties } = keyless.one('storageAccounts');
    expect(configOf(keyless).azure).toEqual({
      blobServiceUri: `https://${name}.blob.example`,
      queueServiceUri: `https://${name}.queue.example`,
      clientId: 'client-id',
    });
    expect(keyless.one('sites/config').properties.AZURE_STORAGE__credential).toBe('managedidentity');
    expect(properties.allowSharedKeyAccess).toBe(false);
    expect(JSON.stringify(keyless.resources)).not.toContain(STORAGE_KEY);
  });
});

describe('records', () => {
  test('Redis suits a plain client, persists, never evicts, and its key reaches the code intact', () => {
    const deployment = evaluateDeployment();
    expect(deployment.one('databases').properties).toMatchObject({
      accessKeysAuthentication: 'Enabled',
      clusteringPolicy: 'NoCluster',
      evictionPolicy: 'NoEviction',
      persistence: { aofEnabled: true },
    });
    expect(deployment.one('redisEnterprise').properties.highAvailability).toBe('Enabled');
    expect(configOf(deployment).redis).toMatchObject({
      host: `${deployment.one('redisEnterprise').name}.redis.example`,
      port: deployment.one('databases').properties.port,
      tls: true,
      password: REDIS_KEY,
    });
  });

  test("the Redis's region, replica and clustering can be chosen", () => {
    expect(evaluateDeployment().one('redisEnterprise').location).toBe('westeurope');
    const { one } = evaluateDeployment({
      redisLocation: 'northeurope',
      redisHighAvailability: 'Disabled',
      redisClustering: 'EnterpriseCluster',
    });
    expect(one('redisEnterprise')).toMatchObject({
      location: 'northeurope',
      properties: { highAvailability: 'Disabled' },
    });
    expect(one('databases').properties.clusteringPolicy).toBe('EnterpriseCluster');
  });

  test('someone is told before Redis is full', () => {
    const { one } = evaluateDeployment({ alertEmail: 'operator@example.com' });
    expect(one('metricAlerts').properties).toMatchObject({
      scopes: [`Microsoft.Cache/redisEnterprise/${one('redisEnterprise').name}`],
      criteria: { allOf: [{ metricName: 'usedmemorypercentage', operator: 'GreaterThan', threshold: 75 }] },
      actions: [{ actionGroupId: `Microsoft.Insights/actionGroups/${one('actionGroups').name}` }],
    });
    expect(one('actionGroups').properties.emailReceivers).toMatchObject([{ emailAddress: 'operator@example.com' }]);
  });

  test('unless a key layout is asked for, the service is left to find it', () => {
    expect(evaluateDeployment(GIVEN).one('sites/config').properties).not.toHaveProperty('REDIS_KEY_LAYOUT');
  });

  test('given stores take the place of new ones', () => {
    const deployment = evaluateDeployment({ ...GIVEN, gcsBucket: 'mirror', redisKeyLayout: 'per-context' });
    expect(deployment.all('redisEnterprise')).toEqual([]);
    expect(configOf(deployment)).toMatchObject({
      azure: { connectionString: GIVEN.existingStorage },
      redis: { host: 'cortex.example', password: 'cortex-password' },
      gcs: { bucket: 'mirror', credentials: GCS_KEY },
      keyLayout: 'per-context',
    });
  });
});

describe('the function app', () => {
  const { one, all, outputs } = evaluateDeployment();
  const { identity, properties: site } = one('sites');

  test('runs Node 22 on Flex Consumption, over https, from a container that is created', () => {
    expect(one('serverfarms').sku).toEqual({ name: 'FC1', tier: 'FlexConsumption' });
    expect(site).toMatchObject({ httpsOnly: true, functionAppConfig: { runtime: { name: 'node', version: '22' } } });
    expect(site.functionAppConfig.deployment.storage.value).toBe(
      `https://${one('storageAccounts').name}.blob.example/app-package`,
    );
    const bodyLimit = Number(one('sites/config').properties.FUNCTIONS_REQUEST_BODY_SIZE_LIMIT);
    expect(bodyLimit).toBeGreaterThan(100 * 2 ** 20);
    expect(bodyLimit).toBeLessThanOrEqual(210e6);
    expect(outputs.CORTEX_FILE_HANDLER_URL).toBe(`https://${one('sites').name}.sites.example/api/CortexFileHandler`);
  });

  test('the host knows its storage account by name', () => {
    expect(one('sites/config').properties.AzureWebJobsStorage__accountName).toBe(one('storageAccounts').name);
  });

  test('the vault uses no API version that is retired in February 2027', () => {
    const versions = [...all('vaults'), ...all('secrets')].map(({ apiVersion }) => apiVersion);
    expect(versions.length).toBeGreaterThan(1);
    expect(versions.filter((version) => version < '2026-02-01')).toEqual([]);
  });

  test('has one identity, with four roles, each on one resource', () => {
    const id = `Microsoft.ManagedIdentity/userAssignedIdentities/${one('userAssignedIdentities').name}`;
    expect(identity).toEqual({ type: 'UserAssigned', userAssignedIdentities: { [id]: {} } });
    expect(site.keyVaultReferenceIdentity).toBe(id);
    const grants = all('roleAssignments').map(({ scope, properties: { principalId, roleDefinitionId } }) => [
      principalId,
      scope.name,
      roleDefinitionId.split('/').at(-1),
    ]);
    expect(grants).toEqual([
      ['principal-id', one('vaults').name, '4633458b-17de-408a-b874-0445c86b69e6'],
      ['principal-id', one('storageAccounts').name, 'b7e6dc6d-f1e8-4753-8033-0f276bb0955b'],
      ['principal-id', one('storageAccounts').name, '974c5e8b-45b9-4653-ba55-5f855dd0fb88'],
      ['principal-id', one('components').name, '3913510d-42f4-4e42-8a64-420c390055eb'],
    ]);
  });

  test('origins open both the app and Blob Storage', () => {
    const open = evaluateDeployment({ corsOrigins: 'https://a.example, https://b.example' });
    const allowedOrigins = ['https://a.example', 'https://b.example'];
    expect(open.one('sites').properties.siteConfig.cors).toEqual({ allowedOrigins });
    expect(open.one('blobServices').properties.cors.corsRules).toMatchObject([
      { allowedOrigins, allowedMethods: expect.arrayContaining(['GET', 'PUT']) },
    ]);
  });

  test('a smaller instance gets one document worker, and extra settings win', () => {
    const small = evaluateDeployment({
      instanceMemoryMB: 2048,
      alwaysReadyInstances: 0,
      extraSettings: { PUBLIC_URL: 'https://files.example' },
    });
    expect(configOf(small)).toMatchObject({ documents: { workers: 1 }, publicUrl: 'https://files.example' });
    expect(small.one('sites').properties.functionAppConfig.scaleAndConcurrency.alwaysReady).toEqual([]);
  });
});
