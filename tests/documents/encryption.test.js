import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../support/containers.js';
import { scratchFiles } from '../support/scratch-files.js';
import { editedCompound, fixture } from './office/harness.js';

const file = scratchFiles();
const read = (name, options) => readDocument(file(fixture(name), name), options);
const password = 'pâss 1';
const refusal = (words) => ({ code: 'document_encrypted', message: expect.stringContaining(words) });

test.each([
  ['standard.docx', 'word/report.docx'],
  ['agile.pptx', 'slides/deck.pptx'],
])('%s opens with its password', async (name, original) => {
  expect(await read(`encrypted/${name}`, { password })).toEqual(await read(original));
});

test.each(['standard.docx', 'agile.pptx', 'crypto-api.xls'])('%s asks for its password', async (name) => {
  await expect(read(`encrypted/${name}`)).rejects.toMatchObject(refusal('send its password'));
  await expect(read(`encrypted/${name}`, { password: 'pass 1' })).rejects.toMatchObject(refusal('password is wrong'));
});

test("Excel's default password needs no asking, and the workbook still becomes CSV", async () => {
  const options = { tables: 'csv' };
  expect(await read('encrypted/default-password.xlsx', options)).toEqual(await read('sheets/features.xlsx', options));
});

test('both ciphers of .xls give the same workbook', async () => {
  const { text } = await read('encrypted/default-password.xls');
  expect(text).toContain('## Workings');
  expect((await read('encrypted/crypto-api.xls', { password: password.normalize('NFD') })).text).toBe(text);
});

test('the password reaches a member of an archive', async () => {
  const { text } = await readDocument(file(zipOf({ 'a.docx': fixture('encrypted/standard.docx') })), { password });
  expect(text).toContain('Before the frost.');
});

test.each([
  [
    'too damaged',
    'standard.docx',
    (streams) => (streams.EncryptedPackage = streams.EncryptedPackage.subarray(0, 5000)),
  ],
  ['rights management', 'standard.docx', (streams) => delete streams.EncryptionInfo],
  [
    'more rounds',
    'agile.pptx',
    (streams) => {
      streams.EncryptionInfo = Buffer.from(
        streams.EncryptionInfo.toString('latin1').replace('spinCount="', '$&999'),
        'latin1',
      );
    },
  ],
])('a file that cannot be opened says why: %s', async (words, name, edit) => {
  const source = file(editedCompound(fixture(`encrypted/${name}`), edit));
  await expect(readDocument(source, { password })).rejects.toMatchObject(refusal(words));
});
