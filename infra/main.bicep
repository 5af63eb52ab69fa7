targetScope = 'subscription'

@description('Names the resource group, rg-<environmentName>, and seeds the names of everything in it.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers Flex Consumption and, unless you bring a Redis, Azure Managed Redis.')
param location string

@description('With the account key, kept in Key Vault, links live 30 days. With the managed identity they live 5.')
@allowed(['key', 'identity'])
param storageAccess string = 'key'

@description('The connection string of an account that already holds the files. It overrides storageAccess.')
@secure()
param existingStorage string = ''

@description('The private container that holds the files.')
@minLength(3)
@maxLength(63)
param containerName string = 'cortextempfiles'

@description('The connection string of a Redis to share, normally the one Cortex uses. When empty, one is created.')
@secure()
param existingRedis string = ''

@description('The size of the Redis that is created. NoCluster allows 25 GB at most.')
param redisSku string = 'Balanced_B0'

@description('The region of the Redis that is created, for when the main one has no capacity. When empty, the main one.')
param redisLocation string = ''

@description('Keeps a replica of the Redis. Without one, maintenance interrupts the service and may lose records.')
@allowed(['Enabled', 'Disabled'])
param redisHighAvailability string = 'Enabled'

@description('The two policies that suit a plain client. Only NoCluster can be changed later.')
@allowed(['NoCluster', 'EnterpriseCluster'])
param redisClustering string = 'NoCluster'

@description('Who gets a mail when the Redis that is created is 75% full. When empty, the alert shows only in the portal.')
param alertEmail string = ''

@description('Where new scoped records go. When empty, the service follows the records that the Redis already holds.')
@allowed(['', 'flat', 'per-context'])
param redisKeyLayout string = ''

@description('The JSON key of a Google service account, in base64. When empty, files are not mirrored.')
@secure()
param gcsKeyBase64 string = ''

@description('The bucket of the mirror. It must have no lifecycle rule.')
param gcsBucket string = 'cortextempfiles'

@description('Comma-separated origins whose pages may call the app and upload straight to Blob Storage.')
param corsOrigins string = ''

@description('The major version of Node.js.')
param nodeVersion string = '22'

@description('Each 2048 MB brings one core and one document worker.')
@allowed([2048, 4096])
param instanceMemoryMB int = 4096

@description('HTTP calls that one instance takes at once. They share its memory and 0.8 GB of temp disk.')
@minValue(1)
param httpConcurrency int = 4

@description('HTTP instances kept running, and billed, so that a cold start does not outlast what Cortex waits.')
@minValue(0)
param alwaysReadyInstances int = 1

@description('The ceiling of scale-out.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 40

@description('Further app settings, by name. Each deployment replaces settings that were made by hand.')
param extraSettings object = {}

@description('The object id of a person or pipeline that may read the vault.')
param operatorId string = ''

var suffix = uniqueString(subscription().id, environmentName, location)
var origins = empty(corsOrigins) ? [] : split(replace(corsOrigins, ' ', ''), ',')
var usesOwnKey = storageAccess == 'key' && empty(existingStorage)
var usesIdentity = storageAccess == 'identity' && empty(existingStorage)
var vaultName = 'kv-${suffix}'
var vaultEntries = {
  storage: 'storage-connection-string'
  redis: 'redis-connection-string'
  gcs: 'gcs-key-base64'
}

resource group 'Microsoft.Resources/resourceGroups@2024-03-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module identity 'modules/identity.bicep' = {
  scope: group
  name: 'identity'
  params: { name: 'id-${suffix}', location: location }
}

module vault 'modules/vault.bicep' = {
  scope: group
  name: 'vault'
  params: {
    name: vaultName
    location: location
    principalId: identity.outputs.principalId
    operatorId: operatorId
  }
}

module storage 'modules/storage.bicep' = {
  scope: group
  name: 'storage'
  params: {
    name: 'st${suffix}'
    location: location
    containerName: containerName
    origins: origins
    principalId: identity.outputs.principalId
    usesKey: usesOwnKey
    vaultName: vault.outputs.name
    vaultEntry: vaultEntries.storage
  }
}

module redis 'modules/redis.bicep' = if (empty(existingRedis)) {
  scope: group
  name: 'redis'
  params: {
    name: 'redis-${suffix}'
    location: empty(redisLocation) ? location : redisLocation
    sku: redisSku
    highAvailability: redisHighAvailability
    clusteringPolicy: redisClustering
    alertEmail: alertEmail
    vaultName: vault.outputs.name
    vaultEntry: vaultEntries.redis
  }
}

module givenStorage 'modules/secret.bicep' = if (!empty(existingStorage)) {
  scope: group
  name: 'given-storage'
  params: { vaultName: vault.outputs.name, name: vaultEntries.storage, value: existingStorage }
}

module givenRedis 'modules/secret.bicep' = if (!empty(existingRedis)) {
  scope: group
  name: 'given-redis'
  params: { vaultName: vault.outputs.name, name: vaultEntries.redis, value: existingRedis }
}

module givenGcsKey 'modules/secret.bicep' = if (!empty(gcsKeyBase64)) {
  scope: group
  name: 'given-gcs-key'
  params: { vaultName: vault.outputs.name, name: vaultEntries.gcs, value: gcsKeyBase64 }
}

module monitoring 'modules/monitoring.bicep' = {
  scope: group
  name: 'monitoring'
  params: { suffix: suffix, location: location, principalId: identity.outputs.principalId }
}

var keySettings = {
  AZURE_STORAGE_CONNECTION_STRING: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=${vaultEntries.storage})'
}
var identitySettings = {
  AZURE_STORAGE__blobServiceUri: storage.outputs.blobEndpoint
  AZURE_STORAGE__queueServiceUri: storage.outputs.queueEndpoint
  AZURE_STORAGE__credential: 'managedidentity'
  AZURE_STORAGE__clientId: identity.outputs.clientId
}
var mirrorSettings = {
  GCP_SERVICE_ACCOUNT_KEY_BASE64: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=${vaultEntries.gcs})'
  GCS_BUCKETNAME: gcsBucket
}
var commonSettings = {
  AZURE_STORAGE_CONTAINER_NAME: containerName
  REDIS_CONNECTION_STRING: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=${vaultEntries.redis})'
  DOCUMENT_WORKERS: string(instanceMemoryMB / 2048)
}
var storageSettings = usesIdentity ? identitySettings : keySettings
var gcsSettings = empty(gcsKeyBase64) ? {} : mirrorSettings
var layoutSettings = empty(redisKeyLayout) ? {} : { REDIS_KEY_LAYOUT: redisKeyLayout }

module app 'modules/function-app.bicep' = {
  scope: group
  name: 'function-app'
  // The app resolves its vault references when its settings are written, so the secrets must be there by then.
  dependsOn: [redis, givenStorage, givenRedis, givenGcsKey]
  params: {
    suffix: suffix
    location: location
    identityId: identity.outputs.id
    identityClientId: identity.outputs.clientId
    storageName: storage.outputs.name
    blobEndpoint: storage.outputs.blobEndpoint
    packageContainer: storage.outputs.packageContainer
    insightsName: monitoring.outputs.insightsName
    nodeVersion: nodeVersion
    instanceMemoryMB: instanceMemoryMB
    httpConcurrency: httpConcurrency
    alwaysReadyInstances: alwaysReadyInstances
    maximumInstances: maximumInstances
    origins: origins
    settings: union(commonSettings, storageSettings, gcsSettings, layoutSettings, extraSettings)
  }
}

output AZURE_RESOURCE_GROUP string = group.name
output FUNCTION_APP_NAME string = app.outputs.name
output KEY_VAULT_NAME string = vaultName
output SERVICE_URL string = app.outputs.url

@description('For WHISPER_MEDIA_API_URL in Cortex, once ?code=<host key> is appended.')
output CORTEX_FILE_HANDLER_URL string = '${app.outputs.url}/api/CortexFileHandler'
