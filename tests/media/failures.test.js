import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { availableParallelism } from 'node:os';
import { basename, dirname } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { MEDIA_LIMITS } from '#lib/limits.js';
import { createMediaSplitter } from '#lib/media/splitter.js';
import { ffmpeg, makeRecording, rangeSourceOf } from '../support/recordings.js';
import { BOTH_FFMPEGS, bundledFfmpeg, expectWholeRecording, fallback, scratchPath, split } from './harness.js';

const wav = await makeRecording(scratchPath(), { seconds: 11, args: '-f wav -ar 16000 -ac 1' });
const mp3 = await makeRecording(`${scratchPath()}.mp3`, { seconds: 11 });
const failureOf = (promise) => promise.then(() => 'no failure').catch((error) => error);

afterEach(() => jest.restoreAllMocks());

async function fileOf(content) {
  const path = scratchPath();
  await writeFile(path, content);
  return path;
}

function canMount() {
  const folder = scratchPath();
  const script = 'mkdir "$0" && mount -t tmpfs -o size=4k tmpfs "$0" && umount "$0"';
  return spawnSync('sh', ['-c', script, folder]).status === 0;
}

/** An ffmpeg that notes its process ids and runs a line of shell in place of each encoder. */
async function watchedFfmpeg(encoder = '') {
  const log = await fileOf('');
  const ffmpegPath = await fileOf(
    `#!/bin/sh\necho $$ >> "${log}"\nlog="${log}"\nreal="${bundledFfmpeg}"\n` +
      `case "$*" in *libmp3lame*) ${encoder};; esac\nexec "$real" "$@"\n`,
  );
  await chmod(ffmpegPath, 0o755);
  const lines = async () => (await readFile(log, 'utf8')).trim().split('\n');
  return {
    using: createMediaSplitter({ ffmpegPath, warn() {} }),
    lines,
    async expectAllEnded() {
      for (const pid of (await lines()).filter(Number)) expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH');
    },
  };
}

describe.each(BOTH_FFMPEGS)('bad input (%s ffmpeg)', (_, using) => {
  test.each([
    ['an empty file', ''],
    ['text', 'Not a recording.\n'.repeat(100)],
    ['an MP4 with no index', Buffer.from('\0\0\0\x14ftypisom\0\0\0\0isom\0\0\x10\0mdat', 'latin1')],
  ])('%s cannot be decoded', async (_, content) => {
    const error = await failureOf(split(await fileOf(content), { using }));
    expect(error).toMatchObject({
      code: 'media_undecodable',
      message: expect.stringMatching(/^Error processing media file/),
    });
    expect(error.message).not.toMatch(/ffmpeg|[\\/]/i);
  });

  test.each([
    ['a video without sound', { seconds: 1, args: '-f mp4 -c:v mpeg4', video: true, audio: false }],
    ['a recording of no length', { seconds: 0, args: '-f wav' }],
  ])('%s has no audio', async (_, recording) => {
    await expect(split(await makeRecording(scratchPath(), recording), { using })).rejects.toMatchObject({
      code: 'media_no_audio',
      message: expect.stringMatching(/^Error processing media file.*no audio/),
    });
  });

  test('a playlist opens no other file or URL', async () => {
    let requests = 0;
    const server = createServer(async (_, response) => (requests++, response.end(await readFile(mp3))));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const hls = (target) => `#EXTM3U\n#EXT-X-TARGETDURATION:11\n#EXTINF:11,\n${target}\n#EXT-X-ENDLIST\n`;
    const playlists = await Promise.all(
      [
        `ffconcat version 1.0\nfile ${basename(mp3)}\n`,
        hls(basename(mp3)),
        hls(`http://127.0.0.1:${server.address().port}/a.mp3`),
      ].map(fileOf),
    );
    try {
      // Left to itself, ffmpeg does follow such a list.
      expect((await ffmpeg(['-i', playlists[0], '-f', 's16le', 'pipe:1'])).length).toBeGreaterThan(0);
      const inputs = playlists.flatMap((path) => [path, rangeSourceOf(path)]);
      const errors = await Promise.all(inputs.map((input) => failureOf(split(input, { using }))));
      expect(errors.map((error) => error.code)).toEqual(inputs.map(() => 'media_undecodable'));
      expect(requests).toBe(0);
    } finally {
      server.close();
    }
  });
});

describe('a split that fails', () => {
  test('waits for the chunks in flight, and starts no more', async () => {
    const fault = new Error('The store is full');
    const started = [];
    const settled = [];
    async function onChunk({ index }) {
      started.push(index);
      await sleep(index === 1 ? 30 : 200);
      settled.push(index);
      if (index === 1) throw fault;
    }
    await expect(split(mp3, { chunkSeconds: 1, onChunk })).rejects.toBe(fault);
    expect(started.length).toBeLessThanOrEqual(3);
    expect(settled.sort()).toEqual(started.sort());
  });

  test.each([
    ['fails', 'exit 1'],
    ['returns nothing', 'exit 0'],
  ])('because an encoder %s hides no gap', async (_, encoder) => {
    const { using, expectAllEnded } = await watchedFfmpeg(encoder);
    await expect(split(wav, { using })).rejects.toMatchObject({ code: 'media_undecodable' });
    await expectAllEnded();
  });

  // Only root can mount a small disk.
  const onSmallDisk = canMount() ? test : test.skip;
  onSmallDisk.each(['source', 'copy'])('on a full disk says so, and leaves nothing: %s', async (profile) => {
    const path = await makeRecording(scratchPath(), { seconds: 11, args: '-f ipod' });
    const workDir = scratchPath();
    await mkdir(workDir);
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=32k', 'tmpfs', workDir]);
    try {
      await expect(split(path, { profile, workDir })).rejects.toMatchObject({
        code: 'storage_full',
        message: expect.stringContaining('disk is full'),
      });
      expect(await readdir(workDir)).toEqual([]);
    } finally {
      execFileSync('umount', [workDir]);
    }
  });

  test.each(['stallMs', 'splitMs'])('by running past %s kills ffmpeg', async (limit) => {
    const { using, expectAllEnded } = await watchedFfmpeg('exec sleep 30');
    await using.describe();
    jest.replaceProperty(MEDIA_LIMITS, limit, 400);
    await expect(split(wav, { using })).rejects.toMatchObject({
      code: 'media_timeout',
      message: expect.stringMatching(/^Error processing media file/),
    });
    await expectAllEnded();
  });

  test('by an abort kills ffmpeg and gives the reason', async () => {
    const { using, lines, expectAllEnded } = await watchedFfmpeg('echo encoding >> "$log"; exec sleep 30');
    const control = new AbortController();
    const outcome = failureOf(split(wav, { using, signal: control.signal }));
    while (!(await lines()).includes('encoding')) await sleep(20);
    control.abort(new Error('The caller left'));
    expect(await outcome).toBe(control.signal.reason);
    await expectAllEnded();
  });
});

describe('a stored recording', () => {
  const MIB = 1024 * 1024;
  let video;
  beforeAll(async () => {
    video = await makeRecording(scratchPath(), {
      seconds: 5.5,
      video: true,
      args: '-f mov -c:v rawvideo -s 256x192 -pix_fmt rgb24',
    });
  });

  test.each(BOTH_FFMPEGS)('is downloaded about once, though ffmpeg hops about in it (%s ffmpeg)', async (_, using) => {
    const { size, read } = rangeSourceOf(video);
    let downloaded = 0;
    const counting = { size, read: (start, end) => ((downloaded += end - start + 1), read(start, end)) };
    await expectWholeRecording((await split(counting, { using })).chunks, 5.5);
    expect(size).toBeGreaterThan(16 * MIB);
    expect(downloaded).toBeLessThan(1.5 * size);
  });

  const fault = new Error('The store is down');
  const failingStream = () =>
    new Readable({
      read() {
        this.destroy(fault);
      },
    });
  test.each([
    ['a refused read', () => Promise.reject(fault), (error) => expect(error).toBe(fault)],
    ['a broken stream', async () => failingStream(), (error) => expect(error).toBe(fault)],
    [
      'a short read',
      async () => Readable.from([Buffer.alloc(9)]),
      (error) => expect(error.code).toBe('store_unavailable'),
    ],
  ])('fails on %s midway', async (_, badRead, check) => {
    const { size, read } = rangeSourceOf(video);
    const source = {
      size,
      read: (start, end) => (start <= size / 2 && size / 2 <= end ? badRead() : read(start, end)),
    };
    check(await failureOf(split(source, { using: fallback })));
  });

  test('can be aborted while the store does not answer', async () => {
    const control = new AbortController();
    const read = () => new Promise(() => setImmediate(() => control.abort()));
    expect(await failureOf(split({ size: 1000, read }, { signal: control.signal }))).toBe(control.signal.reason);
  });
});

describe('limits', () => {
  test('a slow consumer holds up the split without filling the disk', async () => {
    const onDisk = [];
    async function onChunk({ path, index }) {
      await sleep(index < 3 ? 500 : 0);
      onDisk.push((await readdir(dirname(path))).length);
    }
    await split(wav, { chunkSeconds: 1, onChunk, using: fallback });
    expect(onDisk).toHaveLength(11);
    expect(Math.max(...onDisk)).toBe(3);
  });

  test('a consumer that has stopped holds no encoder', async () => {
    jest.replaceProperty(MEDIA_LIMITS, 'encodedAheadBytes', 100_000);
    const long = await makeRecording(scratchPath(), { seconds: 120, args: '-f wav -ar 48000 -ac 2' });
    const { using, lines } = await watchedFfmpeg('echo + >> "$log"; "$real" "$@"; echo - >> "$log"; exit');
    const count = async (sign) => (await lines()).filter((line) => line === sign).length;
    const control = new AbortController();
    const offsets = [];
    async function onChunk({ offset }) {
      offsets.push(offset);
      await once(control.signal, 'abort');
    }
    const outcome = failureOf(split(long, { chunkSeconds: 5, onChunk, using, signal: control.signal }));
    while (offsets.length < 3 || (await count('+')) > (await count('-'))) await sleep(20);
    expect((await split(wav, { using })).chunks).toHaveLength(1);
    expect(offsets).toEqual([0, 5, 10]);
    control.abort(new Error('The caller left'));
    expect(await outcome).toBe(control.signal.reason);
  });

  test('encoders are shared between splits', async () => {
    const { using, lines } = await watchedFfmpeg('echo + >> "$log"; sleep 0.2; "$real" "$@"; echo - >> "$log"; exit');
    await Promise.all(Array.from({ length: 5 }, () => split(wav, { using })));
    let running = 0;
    const most = Math.max(...(await lines()).map((line) => (running += { '+': 1, '-': -1 }[line] ?? 0)));
    expect(most).toBeGreaterThan(0);
    expect(most).toBeLessThanOrEqual(Math.min(3, availableParallelism()));
  });

  test('too many splits at once are told to retry, and later ones are served', async () => {
    const mono = await makeRecording(scratchPath(), { seconds: 1, args: '-f mp3 -ac 1 -b:a 128k' });
    const outcomes = await Promise.all(
      Array.from({ length: MEDIA_LIMITS.queuedSplits + 5 }, () => failureOf(split(mono, { onChunk: () => sleep(20) }))),
    );
    expect(outcomes.filter((outcome) => outcome.code === 'busy')).toHaveLength(5);
    expect((await split(mp3)).chunks).toHaveLength(1);
  });

  test("a context's splits wait for each other and are refused past its share, while another's go ahead", async () => {
    jest.replaceProperty(MEDIA_LIMITS, 'queuedSplitsPerContext', 4);
    const using = createMediaSplitter({ ffmpegPath: bundledFfmpeg, warn() {} });
    let isHeld = true;
    let started = 0;
    async function onChunk() {
      started++;
      while (isHeld) await sleep(10);
    }
    const greedy = Array.from({ length: 4 }, () => split(mp3, { using, owner: 'greedy', onChunk }));
    while (started < MEDIA_LIMITS.runningSplitsPerContext) await sleep(10);
    await expect(split(mp3, { using, owner: 'greedy' })).rejects.toMatchObject({ code: 'busy' });
    expect((await split(mp3, { using, owner: 'other' })).chunks).toHaveLength(1);
    expect(started).toBe(MEDIA_LIMITS.runningSplitsPerContext);
    isHeld = false;
    await Promise.all(greedy);
    expect(started).toBe(4);
  });

  test("a context's encoders do not queue in front of another's", async () => {
    const gate = scratchPath();
    const hold = `echo "encoder $*" >> "$log"; until [ -e "${gate}" ]; do sleep 0.02; done`;
    const { using, lines } = await watchedFfmpeg(hold);
    const rates = async () => (await lines()).flatMap((line) => /^encoder .*asetrate=(\d+)/.exec(line)?.[1] ?? []);
    const other = await makeRecording(scratchPath(), { seconds: 1, args: '-f wav -ar 8000 -ac 1' });
    const splits = [];
    for (const [path, owner] of [...Array(5).fill([wav, undefined]), [other, 'other']]) {
      await new Promise((onPlan) => splits.push(split(path, { using, owner, onPlan })));
    }
    await writeFile(gate, '');
    await Promise.all(splits);
    expect((await rates()).at(-1)).toBe('16000');
  });

  test('too many chunks are refused before the first is made', async () => {
    jest.replaceProperty(MEDIA_LIMITS, 'chunks', 10);
    const onChunk = jest.fn();
    await expect(split(mp3, { chunkSeconds: 1, onChunk })).rejects.toMatchObject({ code: 'limit_exceeded' });
    expect(onChunk).not.toHaveBeenCalled();
  });

  test.each([0, 1401, NaN])('chunkSeconds cannot be %d', async (chunkSeconds) => {
    await expect(split(mp3, { chunkSeconds })).rejects.toMatchObject({ code: 'invalid_parameter' });
  });
});

describe('finding ffmpeg', () => {
  test('a setting that names no ffmpeg is an error, not a reason to use another', async () => {
    const using = createMediaSplitter({ ffmpegPath: scratchPath(), warn() {} });
    await expect(split(wav, { using })).rejects.toMatchObject({
      code: 'ffmpeg_missing',
      message: expect.stringContaining('FFMPEG_PATH'),
    });
  });

  test('a binary that lost its execute bit runs from a copy', async () => {
    const ffmpegPath = await fileOf(`#!/bin/sh\nexec "${bundledFfmpeg}" "$@"\n`);
    const using = createMediaSplitter({ ffmpegPath, warn() {} });
    const { path, source } = await using.describe();
    try {
      expect(source).toBe('FFMPEG_PATH');
      expect((await split(wav, { using })).chunks).toHaveLength(1);
    } finally {
      await rm(dirname(path), { recursive: true });
    }
  });

  test('with none installed a packaged one is used, and the old one comes with a warning', async () => {
    jest.replaceProperty(process, 'env', { ...process.env, PATH: '' });
    const warn = jest.fn();
    const { source, version } = await createMediaSplitter({ warn }).describe();
    expect(version).toMatch(/\d/);
    expect([source, warn.mock.calls.length]).toEqual(
      source === 'ffmpeg-static' ? [source, 0] : ['@ffmpeg-installer/ffmpeg', 1],
    );
  });
});
