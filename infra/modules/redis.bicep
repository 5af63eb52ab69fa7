param name string
param location string
param sku string
param highAvailability string
param clusteringPolicy string
param alertEmail string
param vaultName string
param vaultEntry string

var port = 10000

resource cluster 'Microsoft.Cache/redisEnterprise@2025-07-01' = {
  name: name
  location: location
  sku: { name: sku }
  properties: {
    minimumTlsVersion: '1.2'
    highAvailability: highAvailability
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
    clusteringPolicy: clusteringPolicy
    // Records are data, not a cache: when memory is full a write must fail, and a restart must lose nothing.
    evictionPolicy: 'NoEviction'
    persistence: { aofEnabled: true, aofFrequency: '1s' }
  }
}

resource operators 'Microsoft.Insights/actionGroups@2023-01-01' = {
  name: 'operators-${name}'
  location: 'global'
  properties: {
    groupShortName: 'files'
    enabled: true
    emailReceivers: empty(alertEmail) ? [] : [{ name: 'operator', emailAddress: alertEmail }]
  }
}

// A full Redis refuses new records. Microsoft advises scaling up at 75%.
resource memoryAlert 'Microsoft.Insights/metricAlerts@2018-03-01' = {
  name: 'memory-${name}'
  location: 'global'
  properties: {
    description: 'Redis is over 75% full. Once it is full, uploads fail: choose a larger redisSku.'
    severity: 2
    enabled: true
    scopes: [cluster.id]
    evaluationFrequency: 'PT5M'
    windowSize: 'PT15M'
    criteria: {
      'odata.type': 'Microsoft.Azure.Monitor.SingleResourceMultipleMetricCriteria'
      allOf: [
        {
          name: 'memory'
          criterionType: 'StaticThresholdCriterion'
          metricNamespace: 'Microsoft.Cache/redisEnterprise'
          metricName: 'usedmemorypercentage'
          timeAggregation: 'Maximum'
          operator: 'GreaterThan'
          threshold: 75
        }
      ]
    }
    actions: [{ actionGroupId: operators.id }]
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
