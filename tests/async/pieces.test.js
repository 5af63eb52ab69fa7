// Long texts are handled in slices. The result must be what handling them whole would give.
import fc from 'fast-check';
import { collectBytes } from '#lib/async/byte-streams.js';
import { encodeJson } from '#lib/async/json-pieces.js';
import { LongText, SLICE_CHARACTERS } from '#lib/async/text-pieces.js';
import { templateOf } from '#lib/buckets/chat-template.js';
import { collectText } from '#lib/buckets/render-text.js';
import { chunkText } from '#lib/documents/chunk-text.js';
import { textChunks } from '#lib/text/text-chunks.js';

const seeded = { seed: 14, numRuns: 200 };

test('a large value streams as the same JSON, with other work let in between', async () => {
  const long = `${'x'.repeat(SLICE_CHARACTERS - 1)}😀"\n`.repeat(5);
  const value = {
    text: long,
    pieces: new LongText().add(long).add('\ud83d').add('\ude00'),
    none: undefined,
    list: [undefined, ...Array(40_000).fill({ n: 1.5, s: 'é' }), { long }],
  };
  let turns = 0;
  const counting = setInterval(() => turns++, 0);
  const json = (await collectBytes(encodeJson(value))).toString();
  clearInterval(counting);
  expect([json === JSON.stringify(value), turns > 0, Buffer.isBuffer(encodeJson({ small: true }))]).toEqual([
    true,
    true,
    true,
  ]);
});

test.each([50, 3000])('chunks of %d characters are the same when made a few at a time', async (size) => {
  const text = fc.sample(fc.lorem({ mode: 'sentences', maxCount: 6 }), { seed: 1, numRuns: 6000 }).join('\n\n');
  const chunks = [];
  for await (const chunk of textChunks(text, size)) chunks.push(chunk);
  expect([text.length > 2 * SLICE_CHARACTERS, chunks]).toEqual([true, chunkText(text, size)]);
});

test('a slice of a text in pieces is that of the whole', () =>
  fc.assert(
    fc.property(fc.array(fc.string()), fc.nat(40), fc.nat(40), (pieces, start, length) => {
      const text = pieces.reduce((long, piece) => long.add(piece), new LongText());
      expect(text.slice(start, start + length)).toBe(pieces.join('').slice(start, start + length));
    }),
    seeded,
  ));

test('a fence is longer than any run of backticks, wherever the pieces are cut', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.string({ unit: fc.constantFrom('`', '`', 'a'), maxLength: 4 })), async (pieces) => {
      const longest = Math.max(
        2,
        ...pieces
          .join('')
          .split('a')
          .map((run) => run.length),
      );
      expect((await collectText(pieces)).fence).toHaveLength(longest + 1);
    }),
    seeded,
  ));

describe('a chat request', () => {
  const through = (json) => Buffer.from(templateOf(Buffer.from(json)).bytes).toString();

  test('without a bucket comes out as it went in', () =>
    fc.assert(
      fc.property(fc.json(), (value) => {
        const json = JSON.stringify({ model: JSON.parse(value) });
        expect(through(json)).toBe(json);
      }),
      seeded,
    ));

  test('keeps each number as it was written, and is refused when one is malformed', () => {
    const json = String.raw`{"a":[1.0,-0,1E3,9007199254740993,1e999],"b":"1.0 \\","c":0.10}`;
    expect(through(json)).toBe(json);
    for (const bad of ['{"a":01}', '{"a":1.}', '[1.0]', '{"a":"'])
      expect(() => through(bad)).toThrow('not a valid JSON object');
  });
});
