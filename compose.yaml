# The service with Redis and Azurite, for trying it out: API_KEY=<any secret> docker compose up --build
# This file has not been run by the project's own tests. See docs/cli.md.
services:
  file-handler:
    build: .
    init: true
    # A link names the address at which the service reaches storage, and azurite:10000 means nothing on the host.
    # In Azurite's network, 127.0.0.1:10000 is the same store for the service and for its callers.
    network_mode: service:azurite
    environment:
      API_KEY: ${API_KEY:?Set API_KEY to any secret. Callers send it as x-functions-key.}
      AZURE_STORAGE_CONNECTION_STRING: UseDevelopmentStorage=true
      REDIS_CONNECTION_STRING: redis://redis:6379
    depends_on:
      azurite: { condition: service_healthy, restart: true }
      redis: { condition: service_healthy }
    stop_grace_period: 1m

  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: azurite --blobHost 0.0.0.0 --location /data --skipApiVersionCheck --disableTelemetry --silent
    # On loopback only, since Azurite's account key is public.
    ports:
      - 127.0.0.1:7071:7071 # the service
      - 127.0.0.1:10000:10000 # links to files
    volumes:
      - blobs:/data
    healthcheck:
      test: [CMD, node, -e, "require('net').connect(10001, '127.0.0.1', () => process.exit(0))"]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7-alpine
    command: redis-server --appendonly yes
    volumes:
      - records:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  blobs:
  records:
