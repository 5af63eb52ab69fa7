import fc from 'fast-check';
import { encode } from 'gpt-tokenizer/encoding/o200k_base';
import { verbatim } from '#lib/documents/model/index.js';
import { writeDocument } from '#lib/documents/writers/write-document.js';
import { anyReading } from './arbitraries.js';

const RUNS = { seed: 15, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) };
const anyBudget = fc.oneof(fc.integer({ min: 4, max: 40 }), fc.integer({ min: 40, max: 300 }));
const holds = (...property) => fc.assert(fc.asyncProperty(...property), RUNS);

const inked = (text) => text.replace(/\s/g, '');
const tokensIn = (text) => encode(text, { disallowedSpecial: new Set() }).length;

/** What is left of `text` after each of its characters has been found, in order, in `pieces`. */
function missing(text, pieces) {
  const wanted = inked(text);
  let found = 0;
  for (const character of inked(pieces.join(''))) if (wanted.startsWith(character, found)) found += character.length;
  return wanted.slice(found);
}

async function expectSoundChunks(reading, maxTokens) {
  const { text } = await writeDocument(reading, {});
  const { chunks } = await writeDocument(reading, { output: 'chunks', maxTokens });
  const texts = chunks.map((chunk) => chunk.text);
  expect(chunks.map(({ tokens }) => tokens)).toEqual(texts.map(tokensIn));
  expect(chunks.filter(({ tokens }) => tokens > maxTokens)).toEqual([]);
  expect(texts.filter((part) => !part.trim() || !part.isWellFormed())).toEqual([]);
  expect(missing(text, texts)).toBe('');
  return { text, texts };
}

test('the blocks, joined, are the Markdown', () =>
  holds(
    anyReading,
    fc.constantFrom('all', 'main'),
    fc.constantFrom('keep', 'text'),
    async (reading, content, links) => {
      const { blocks } = await writeDocument(reading, { output: 'blocks', content, links });
      const { text } = await writeDocument(reading, { content, links });
      expect(blocks.map((block) => block.text).join('\n\n')).toBe(text);
    },
  ));

test('chunks keep to their budget, count truly, and lose no text', () =>
  holds(anyReading, anyBudget, async (reading, maxTokens) => void (await expectSoundChunks(reading, maxTokens))));

test('chunks repeat nothing but the headers of tables and the fences of code', () =>
  holds(anyReading, anyBudget, async (reading, maxTokens) => {
    const blocks = reading.blocks.filter(({ type }) => type !== 'table' && type !== 'code');
    const { text, texts } = await expectSoundChunks({ ...reading, blocks }, maxTokens);
    expect(inked(texts.join(''))).toBe(inked(text));
  }));

test('Markdown from outside loses nothing as blocks or as chunks', () =>
  holds(anyReading, anyBudget, async (reading, maxTokens) => {
    const { text } = await writeDocument(reading, {});
    const outside = { ...reading, blocks: verbatim(text, 'markdown') };
    const { blocks } = await writeDocument(outside, { output: 'blocks' });
    expect(inked(blocks.map((block) => block.text).join(''))).toBe(inked(text));
    await expectSoundChunks(outside, maxTokens);
  }));
