import { readFile, writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { box, boxAt, headerOf } from '#lib/media/mp4/boxes.js';
import { readSoundIndex } from '#lib/media/mp4/sound-index.js';
import { decodeSamples, makeRecording, rangeSourceOf, recordWith } from '../support/recordings.js';
import { bundledFfmpeg, expectWholeRecording, fallback, scratchPath, split } from './harness.js';

const SECONDS = 7.7;
// Without its random noise, the decoder gives the same samples wherever it starts.
const AAC = '-c:a aac -aac_pns 0';
const record = (args, video) => makeRecording(scratchPath(), { seconds: SECONDS, args, video });
const copy = (input, chunkSeconds) => split(input, { profile: 'copy', chunkSeconds, using: fallback });
const indexOf = (bytes) =>
  readSoundIndex({ size: bytes.length, read: async (start, length) => bytes.subarray(start, start + length) });

/** The file with one box, which is named by its path, made anew. */
function withBox(parent, [type, ...path], replace) {
  const children = [];
  for (let at = 0; at < parent.length;) {
    const header = headerOf(parent.subarray(at), parent.length - at);
    const content = parent.subarray(at + header.headerLength, (at += header.length));
    if (header.type !== type) children.push(box(header.type, content));
    else children.push(path.length > 0 ? box(type, withBox(content, path, replace)) : replace(content));
  }
  return Buffer.concat(children);
}

const TABLES = ['moov', 'trak', 'mdia', 'minf', 'stbl'];
const plain = await readFile(await record(`-f ipod ${AAC}`));

afterEach(() => recordWith(bundledFfmpeg));

test.each([
  ['an M4A', `-f ipod ${AAC}`, 44_100, false],
  ['an M4A with its index first', `-f ipod ${AAC} -movflags faststart -ac 1 -ar 8000`, 8000, false],
  ['a video', `-f mp4 -c:v mpeg4 ${AAC} -ar 48000`, 48_000, true],
])('the chunks of %s, cut inside words, decode to its very samples', async (_, args, rate, video) => {
  const path = await record(args, video);
  const results = [await copy(path, 2.5), await copy(rangeSourceOf(path), 2.5)];
  for (const decoder of [bundledFfmpeg, process.env.FFMPEG_PATH]) {
    recordWith(decoder);
    const whole = await decodeSamples(path, rate);
    for (const { chunks } of results) {
      expect(chunks.map((chunk) => chunk.extension)).toEqual(['.m4a', '.m4a', '.m4a']);
      const decoded = await Promise.all(chunks.map((chunk) => decodeSamples(chunk.path, rate)));
      expect(chunks[1].offset).toBeCloseTo(decoded[0].length / rate, 2);
      const joined = Buffer.concat(decoded.map(({ buffer }) => Buffer.from(buffer)));
      expect(joined.equals(Buffer.from(whole.buffer))).toBe(true);
    }
  }
});

test('a chunk can be read as a stream, and cut again', async () => {
  const { chunks } = await copy(await record(`-f ipod ${AAC}`), 3.2);
  const bytes = await readFile(chunks[1].path);
  expect(await decodeSamples(bytes, 8000)).toEqual(await decodeSamples(chunks[1].path, 8000));
  expect((await indexOf(bytes)).times.at(-1)).toBeCloseTo(chunks[1].duration, 2);
});

test('a track that is longer than one read is copied whole', async () => {
  const path = await record(`-f mp4 -c:v mpeg4 -q:v 1 -s 640x480 -g 1 ${AAC}`, true);
  expect((await readFile(path)).length).toBeGreaterThan(4 * 2 ** 20);
  await expectWholeRecording((await copy(rangeSourceOf(path), 500)).chunks, SECONDS, { withinSeconds: 0.03 });
});

test('positions of 64 bits, as in a file of over 4 GB, are read', async () => {
  const wide = withBox(plain, [...TABLES, 'stco'], (table) => {
    const count = table.readUInt32BE(4);
    return box('co64', [0, count], ...Array.from({ length: count }, (_, at) => [0, table.readUInt32BE(8 + 4 * at)]));
  });
  expect((await indexOf(plain)).positions).toHaveLength(333);
  expect(await indexOf(wide)).toEqual(await indexOf(plain));
});

describe('the index is not trusted', () => {
  const edited = (...entries) =>
    withBox(plain, ['moov', 'trak', 'edts', 'elst'], () => box('elst', [0, entries.length], ...entries));
  const NORMAL = 0x10000;
  const externalData = () => box('dinf', box('dref', [0, 1], box('url ', [0], 'file:///other.m4a\0')));

  test('unless it has the one edit that encoders write', async () => {
    expect((await indexOf(edited([7700, 1024, NORMAL]))).times[1]).toBe(0);
  });

  test.each([
    ['its start was trimmed', edited([5700, 88_200, NORMAL])],
    ['its end was trimmed', edited([5000, 1024, NORMAL])],
    ['it starts late', edited([2000, 0xffffffff, NORMAL], [7700, 1024, NORMAL])],
    ['it plays at another speed', edited([7700, 1024, 2 * NORMAL])],
    ['it is encrypted', Buffer.from(plain.toString('latin1').replace('mp4a', 'enca'), 'latin1')],
    ['its sound is in another file', withBox(plain, [...TABLES.slice(0, -1), 'dinf'], externalData)],
    ['a table is shorter than it says', withBox(plain, [...TABLES, 'stsz'], (all) => box('stsz', all.subarray(0, 99)))],
  ])('when %s', async (_, bytes) => {
    expect(await indexOf(bytes)).toBeUndefined();
  });

  test('when more sound follows in fragments, all of which is kept', async () => {
    const path = await record(`-f mp4 ${AAC} -frag_duration 2000000`);
    expect(await indexOf(await readFile(path))).toBeUndefined();
    await expectWholeRecording((await copy(path, 3.2)).chunks, SECONDS, { withinSeconds: 0.05 });
  });
});

test('a track whose clock is faster than its samples loses no sound', async () => {
  const faster = (table, ...fields) => {
    const bytes = Buffer.from(table);
    for (const at of fields) bytes.writeUInt32BE(20 * bytes.readUInt32BE(at), at);
    return bytes;
  };
  let bytes = withBox(plain, ['moov', 'trak', 'mdia', 'mdhd'], (header) => box('mdhd', faster(header, 12, 16)));
  bytes = withBox(bytes, [...TABLES, 'stts'], (table) => box('stts', faster(table, 12, 20)));
  bytes = withBox(bytes, ['moov', 'trak', 'edts'], () => Buffer.alloc(0));
  const path = scratchPath();
  await writeFile(path, bytes);
  await expectWholeRecording((await copy(path, 3.2)).chunks, SECONDS, { withinSeconds: 0.05 });
});

test('whatever is damaged in an index, its packets lie in order inside the file', async () => {
  const { length, byteOffset } = boxAt(plain, 'moov');
  expect(byteOffset + length).toBe(plain.byteOffset + plain.length);
  // Most of an index is the sizes of its packets, so the boxes at both ends get the most blows.
  const place = fc.oneof(fc.nat(length - 1), fc.nat(600), fc.integer({ min: length - 200, max: length - 1 }));
  const blows = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 });
  const holds = fc.asyncProperty(blows, async (changes) => {
    const bytes = Buffer.from(plain);
    for (const [at, value] of changes) bytes[bytes.length - length + at] = value;
    const { positions = [], sizes, times } = (await indexOf(bytes)) ?? {};
    return positions.every(
      (start, at) => start + sizes[at] <= (positions[at + 1] ?? bytes.length) && times[at] < times[at + 1],
    );
  });
  await fc.assert(holds, { seed: 1, numRuns: 2000 });
});
