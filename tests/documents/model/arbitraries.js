import fc from 'fast-check';
import * as model from '#lib/documents/model/index.js';

const WORDS = [
  'the',
  'Harbour',
  'tide.',
  '12.50',
  'naïve',
  '会议记录。',
  '👩‍👩‍👧',
  '𒐫𒐫',
  'مرحبا',
  'a|b',
  '*x*',
  '#',
  '/',
  '```',
  '<|endoftext|>',
  '\n',
  'x'.repeat(90),
];

const words = (maxLength) =>
  fc
    .array(
      fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...WORDS) }, fc.string({ unit: 'grapheme', maxLength: 4 })),
      { maxLength, size: 'max' },
    )
    .map((list) => list.join(' '));

const marks = fc.constantFrom(
  {},
  {},
  { bold: true },
  { strike: true },
  { script: 'sup' },
  { code: true },
  { link: 'https://example.org/a' },
);

const inline = (maxWords) =>
  fc.oneof(
    words(maxWords),
    fc.array(
      fc.oneof(
        { weight: 6, arbitrary: fc.tuple(words(maxWords / 2), marks).map(([text, marked]) => ({ ...marked, text })) },
        fc.constantFrom(model.formulaSpan('a^2 + b^2'), model.noteMark('1'), model.pictureSpan('A map'), model.GAP),
      ),
      { maxLength: 4 },
    ),
  );

const block = fc.oneof(
  fc.tuple(fc.integer({ min: 1, max: 4 }), inline(6)).map(([level, content]) => model.heading(level, content)),
  inline(80).map(model.paragraph),
  fc
    .array(fc.tuple(inline(12), fc.nat(2)), { maxLength: 6 })
    .map((items) => items.flatMap(([content, level]) => model.item(content, { level }))),
  fc.array(fc.array(inline(6), { minLength: 1, maxLength: 4 }), { maxLength: 10 }).map(model.table),
  words(60).map((text) => model.code(text, 'js')),
  inline(20).map((content) => model.labelled('Notes', model.paragraph(content))),
  inline(6).map((content) => model.asFurniture(model.paragraph(content))),
  fc.integer({ min: 1, max: 9 }).map((page) => model.marker('page', page)),
);

/** A document as any reader might give it. */
export const anyReading = fc
  .array(block, { maxLength: 10 })
  .map((blocks) => ({ blocks: blocks.flat(), format: 'docx', reader: 'test', warnings: [], metadata: {} }));
