import { randomUUID } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { createMediaSplitter } from '#lib/media/splitter.js';
import { createProviders } from '#lib/providers/providers.js';
import { loadRoutingConfig } from '#lib/providers/routing-config.js';
import { memoryState, startFakeProvider } from '../support/fake-provider.js';

export const folder = await mkdtemp(join(tmpdir(), 'providers-test-'));
const splitter = createMediaSplitter({ ffmpegPath: process.env.FFMPEG_PATH, warn() {} });
const converter = createDocumentConverter({ workers: 1 });
const started = [];
afterEach(() => Promise.all(started.splice(0).map((provider) => provider.close())));
afterAll(() => Promise.all([converter.close(), rm(folder, { recursive: true, force: true })]));

export const { pieces } = converter;

export async function fileOf(content) {
  const path = join(folder, randomUUID());
  await writeFile(path, content);
  return path;
}

export async function fakeProvider(answer) {
  const provider = await startFakeProvider(answer);
  started.push(provider);
  return provider;
}

/** Providers built from a routing file with this content, over a clock that the test moves. */
export async function providersFor(routing, { state = memoryState(), settings, workers = pieces } = {}) {
  const path = routing && (await fileOf(stringify(routing)));
  const config = await loadRoutingConfig({ path, ...settings }, {});
  const clock = { now: 1_000_000_000 };
  const logged = [];
  const providers = createProviders({
    config,
    state,
    splitter,
    pieces: workers,
    now: () => clock.now,
    warn: (line) => logged.push(line),
  });
  return { providers, clock, logged, state };
}

export function failureOf(promise) {
  return promise.then(() => 'no failure').catch((error) => error);
}
