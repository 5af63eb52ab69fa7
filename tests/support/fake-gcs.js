// The part of Cloud Storage's JSON API that the SDK uses for us. Runs as a child process of `startGcs`.
import { createHash, randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { CRC32C } from '@google-cloud/storage';

const objects = new Map();
const sessions = new Map();
let [forcedStatus, failuresLeft] = [0, 0];

const failure = (status) => ({ status, json: { error: { code: status, message: `status ${status}` } } });

function store(bucket, name, given, bytes) {
  const checksum = new CRC32C();
  checksum.update(bytes);
  const hashes = { crc32c: checksum.toString(), md5Hash: createHash('md5').update(bytes).digest('base64') };
  const resource = {
    ...given,
    ...hashes,
    bucket,
    name,
    size: String(bytes.length),
    metageneration: '1',
    updated: new Date().toISOString(),
  };
  objects.set(`${bucket}/${name}`, { resource, bytes });
  return { json: resource };
}

function upload(request, url, bucket, body) {
  const name = url.searchParams.get('name');
  const session = sessions.get(url.searchParams.get('upload_id'));
  if (session) return store(bucket, session.name, session.resource, body);
  if (url.searchParams.get('uploadType') === 'resumable') {
    const id = randomUUID();
    sessions.set(id, {
      name,
      resource: { contentType: request.headers['x-upload-content-type'], ...JSON.parse(body) },
    });
    return { json: {}, headers: { location: `${url.origin}${url.pathname}?upload_id=${id}` } };
  }
  const boundary = `\r\n--${/boundary=(.+)/.exec(request.headers['content-type'])[1]}`;
  const second = body.indexOf(boundary);
  const resource = JSON.parse(body.subarray(body.indexOf('\r\n\r\n'), second));
  return store(bucket, name, resource, body.subarray(body.indexOf('\r\n\r\n', second) + 4, body.lastIndexOf(boundary)));
}

function list(query, bucket) {
  const prefix = `${bucket}/${query.get('prefix') ?? ''}`;
  const keys = [...objects.keys()]
    .filter((key) => key.startsWith(prefix) && key > (query.get('pageToken') ?? ''))
    .sort();
  const page = keys.slice(0, Number(query.get('maxResults') ?? 1000));
  return {
    json: {
      items: page.map((key) => objects.get(key).resource),
      nextPageToken: page.length < keys.length ? page.at(-1) : undefined,
    },
  };
}

function download({ resource, bytes }, range) {
  const [, start, end] = /bytes=(\d+)-(\d*)/.exec(range ?? '') ?? [];
  if (start) return { status: 206, bytes: bytes.subarray(Number(start), end ? Number(end) + 1 : undefined) };
  return {
    bytes,
    headers: {
      'x-goog-hash': `crc32c=${resource.crc32c},md5=${resource.md5Hash}`,
      'x-goog-stored-content-encoding': 'identity',
    },
  };
}

function answer(request, body) {
  if (forcedStatus && failuresLeft-- > 0) return failure(forcedStatus);
  const url = new URL(request.url, `http://${request.headers.host}`);
  const [, isUpload, bucket, name] = /^(\/upload)?\/storage\/v1\/b\/([^/]+)\/o(?:\/(.+))?$/.exec(url.pathname) ?? [];
  if (!bucket) return failure(501);
  if (isUpload) return upload(request, url, bucket, body);
  if (!name) return list(url.searchParams, bucket);
  const key = `${bucket}/${decodeURIComponent(name)}`;
  const object = objects.get(key);
  if (!object) return failure(404);
  const { resource } = object;
  if ((url.searchParams.get('ifMetagenerationMatch') ?? resource.metageneration) !== resource.metageneration)
    return failure(412);
  if (request.method === 'DELETE') return objects.delete(key) && { status: 204 };
  if (request.method === 'PATCH') {
    const patch = JSON.parse(body);
    const merged = Object.entries({ ...resource.metadata, ...patch.metadata });
    const metadata = Object.fromEntries(merged.filter(([, value]) => value !== null));
    Object.assign(resource, patch, {
      metadata,
      metageneration: String(Number(resource.metageneration) + 1),
      updated: new Date().toISOString(),
    });
  }
  return url.searchParams.get('alt') === 'media' ? download(object, request.headers.range) : { json: resource };
}

const server = createServer(async (request, response) => {
  const body = await buffer(request).catch(() => undefined);
  if (!body) return;
  const { status = 200, json, bytes, headers } = answer(request, body);
  response.writeHead(status, { 'content-type': json ? 'application/json' : 'application/octet-stream', ...headers });
  response.end(json ? JSON.stringify(json) : bytes);
});

process.on('disconnect', () => process.exit());
process.on('message', ({ listen, stop, status, times = Infinity }) => {
  const done = () => process.send({ port: server.address()?.port });
  if (listen !== undefined) return server.listen(listen, '127.0.0.1', done);
  if (stop) return server.close(done).closeAllConnections();
  [forcedStatus, failuresLeft] = [status, times];
  done();
});
