# This image has not been built by the project's own tests. See docs/cli.md.
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json ./
# Native modules come prebuilt and ffmpeg comes from Debian, so no install script is needed.
RUN npm ci --ignore-scripts
COPY . .
# The image holds what the package holds, with the dependencies that the lock file pins.
RUN npm run build && node scripts/fetch-speech-models.js --required \
  && npm pack --ignore-scripts && tar -xzf cortex-file-handler-*.tgz \
  && npm prune --omit=dev --ignore-scripts && mv node_modules package/

FROM node:22-bookworm-slim
RUN apt-get update && apt-get install --yes --no-install-recommends ffmpeg && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
WORKDIR /app
COPY --from=build /source/package ./
ENV NODE_ENV=production HOST=0.0.0.0 PORT=7071 DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 7071
HEALTHCHECK --timeout=10s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/health').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/functions/cli.js"]
CMD ["serve"]
