// Ways to stop the service at a chosen point, so that a test decides the order in which calls overlap.
import { unlessAborted } from '#lib/async/deadline.js';
import { eventually } from './client.js';

/**
 * Holds back the next call of a method. `reached` resolves once it is waiting, and `release` lets it go on. With
 * `after`, the call does its work first and is held on its way back.
 */
export function holdNext(target, method, { after = false, when = () => true, signalOf = () => undefined } = {}) {
  const [original, wasOwn] = [target[method], Object.hasOwn(target, method)];
  const restore = () => (wasOwn ? (target[method] = original) : delete target[method]);
  let open, arrive;
  const [gate, reached] = [new Promise((resolve) => (open = resolve)), new Promise((resolve) => (arrive = resolve))];
  target[method] = async (...args) => {
    if (!when(...args)) return original.apply(target, args);
    restore();
    const result = after ? await original.apply(target, args) : undefined;
    arrive(args);
    await (signalOf(...args) ? unlessAborted(gate, signalOf(...args)) : gate);
    return after ? result : original.apply(target, args);
  };
  return { reached, release: () => (restore(), open()) };
}

export const holdConversion = ({ services }) =>
  holdNext(services.converter, 'convert', { signalOf: (_file, _options, { signal }) => signal });

/** A URL whose downloads hang until they are released; `open` holds those that the service has not dropped. */
export function heldUrl(origin, path) {
  const open = new Set();
  const url = origin.serve(path, (_request, response) => open.add(response.on('close', () => open.delete(response))));
  return { url, open, release: (content) => open.forEach((response) => response.end(content)) };
}

export const jobAt = (client, id) => client.call('GET', `/api/jobs/${id}`);

/** The job that a 202 reply names, once it has ended. */
export const ended = (client, { body: { id } }) =>
  eventually(async () => {
    const { body } = await jobAt(client, id);
    return !['queued', 'running'].includes(body.state) && body;
  }, 50_000);

/** What Cortex does after a hash check has found a shared file: it writes a record of its own, straight into Redis. */
export async function borrowAsCortex(service, hash, contextId) {
  const { status, body } = await service.checkHash(hash, { contextId });
  if (status !== 200) return undefined;
  const record = { url: body.url, gcs: body.gcs, displayFilename: body.filename, id: 'cortex-id', tags: [] };
  await service.services.state.swapField('FileStoreMap', `${hash}:ctx:${contextId}`, undefined, JSON.stringify(record));
  return body;
}
