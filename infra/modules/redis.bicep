param name string
param location string
param sku string
param vaultName string
param vaultEntry string

var port = 10000

resource cluster 'Microsoft.Cache/redisEnterprise@2025-07-01' = {
  name: name
  location: location
  sku: { name: sku }
  properties: {
    minimumTlsVersion: '1.2'
    highAvailability: 'Enabled'
    publicNetworkAccess: 'Enabled'
  }
}

resource database 'Microsoft.Cache/redisEnterprise/databases@2025-07-01' = {
  parent: cluster
  name: 'default'
  properties: {
    clientProtocol: 'Encrypted'
    port: port
    accessKeysAuthentication: 'Enabled'
    // The default policy needs a cluster client.
    clusteringPolicy: 'NoCluster'
    // Records are data, not a cache: when memory is full a write must fail, and a restart must lose nothing.
    evictionPolicy: 'NoEviction'
    persistence: { aofEnabled: true, aofFrequency: '1s' }
  }
}

module connection 'secret.bicep' = {
  name: 'redis-connection'
  params: {
    vaultName: vaultName
    name: vaultEntry
    value: 'rediss://:${uriComponent(database.listKeys().primaryKey)}@${cluster.properties.hostName}:${port}'
  }
}
