import { fileURLToPath } from 'node:url';
import { verbatim } from '#lib/documents/model/index.js';
import { readersFor } from '#lib/documents/registry.js';
import { tryReaders } from '#lib/documents/try-readers.js';
import { writeDocument } from '#lib/documents/writers/write-document.js';

const failing = { name: 'first', native: false, read: () => Promise.reject(new Error('broken')) };

test('a fallback that finds no text does not pass the file off as empty', async () => {
  const blank = { name: 'second', native: false, read: async () => ({ blocks: verbatim('\n', 'markdown') }) };
  await expect(tryReaders([failing, blank], { format: 'ppt' })).rejects.toMatchObject({
    code: 'document_unreadable',
    message: 'The ppt file could not be read: first failed (broken); second failed (it found no text)',
  });
});

test.each([
  ['word/report.docx', false, 'mammoth', 'Before the frost.'],
  ...['docx', 'doc', 'rtf', 'odt'].map((format) => [`word/report.${format}`, true, 'anydoc', 'Before the frost.']),
  ...['pptx', 'ppt', 'odp'].map((format) => [`slides/deck.${format}`, true, 'anydoc', 'Welcome the growers.']),
])(
  'when the first reader of %s fails, with native readers %s, %s reads it and warns',
  async (name, nativeReaders, reader, text) => {
    const format = name.split('.')[1];
    const path = fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url));
    const [, ...fallbacks] = await readersFor(format);
    const reading = await tryReaders([failing, ...fallbacks], { path, format, nativeReaders, options: {} });
    const result = await writeDocument(reading, {});
    expect(result).toMatchObject({ reader, text: expect.stringContaining(text) });
    expect(result.text).not.toContain('base64');
    expect(result.warnings).toContainEqual(expect.stringContaining('may be missing'));
  },
);
