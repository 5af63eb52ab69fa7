import { paragraph } from '#lib/documents/model/index.js';
import { readDocument } from '#lib/documents/read-document.js';
import { tryReaders } from '#lib/documents/try-readers.js';
import { ServiceError } from '#lib/errors.js';
import { compoundOf, zipOf } from '../support/containers.js';
import { scratchFiles } from '../support/scratch-files.js';

const file = scratchFiles();

test('an empty file is empty text', async () => {
  expect(await readDocument(file('', 'a.pdf'), {})).toMatchObject({ text: '', warnings: [] });
});

test('plain text and CSV output keep their whitespace', async () => {
  const text = 'a,b  \n\n\n\n1,2\t\n';
  expect((await readDocument(file(text, 'a.txt'), {})).text).toBe(text);
  expect((await readDocument(file(text, 'a.csv'), { tables: 'csv' })).text).toBe(text);
});

test('a type that has no reader is named', async () => {
  const failure = { code: 'unsupported_type', message: expect.stringContaining('application/x-bzip2') };
  await expect(readDocument(file('BZh91AY&SY\0\x01\x02'), {})).rejects.toMatchObject(failure);
});

test.each([
  ['Office', compoundOf({ EncryptionInfo: 'x', EncryptedPackage: 'x' })],
  [
    'OpenDocument',
    zipOf({
      mimetype: 'application/vnd.oasis.opendocument.text',
      'META-INF/manifest.xml': '<m><m:encryption-data/></m>',
    }),
  ],
  ['zip', zipOf({ 'a.txt': { data: 'x', encrypted: true } })],
])('an encrypted %s file has its own error', async (_, bytes) => {
  await expect(readDocument(file(bytes), {})).rejects.toMatchObject({ code: 'document_encrypted' });
});

test.each([
  ['pdf', '%PDF-1.4 and nothing more'],
  ['docx', zipOf({ 'word/document.xml': '<document/>' }).subarray(0, 55)],
  ['doc', compoundOf({ WordDocument: 'x' }).subarray(0, 600)],
  ['zip', zipOf({ 'a.txt': 'hello' }).subarray(0, 40)],
])('a damaged %s file is unreadable, not unsupported', async (format, bytes) => {
  const source = file(bytes);
  const error = await readDocument(source, {}).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'document_unreadable', message: expect.stringContaining(`The ${format} file`) });
  expect(error.message).not.toContain(source.path);
});

describe('the order of readers', () => {
  const context = { format: 'docx', nativeReaders: true };
  const working = (name, native = false) => ({ name, native, read: async () => ({ blocks: paragraph(name) }) });
  const failing = (name, error) => ({ name, native: false, read: () => Promise.reject(error) });

  test('native readers can be switched off', async () => {
    const readers = [working('fast', true), working('portable')];
    expect((await tryReaders(readers, context)).reader).toBe('fast');
    expect(await tryReaders(readers, { ...context, nativeReaders: false })).toMatchObject({
      blocks: paragraph('portable'),
      warnings: [],
    });
  });

  test('a takeover is announced', async () => {
    const { warnings } = await tryReaders([failing('first', new Error('bad table')), working('second')], context);
    expect(warnings).toEqual(['The second reader took over after first failed (bad table).']);
  });

  test('a final error stops the search', async () => {
    const error = new ServiceError('limit_exceeded', 'too many pages');
    await expect(tryReaders([failing('first', error), working('second')], context)).rejects.toBe(error);
  });

  test('the last error lists what was tried, without paths', async () => {
    const readers = [
      failing('a', new Error("cannot open '/srv/data/1'\nRequire stack")),
      failing('b', new Error('no word/media/x.xml in C:\\data\\1')),
    ];
    await expect(tryReaders(readers, context)).rejects.toThrow(
      "The docx file could not be read: a failed (cannot open 'the file'); b failed (no word/media/x.xml in the file)",
    );
  });
});
