import iconv from 'iconv-lite';
import { readDocument } from '#lib/documents/read-document.js';
import { compoundOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (streams) => readDocument(file(compoundOf(streams)), {});
const ATTACHMENT = '__attach_version1.0_#0000000';

/** The streams of one object ([MS-OXMSG]) from its properties by tag. Strings are Unicode, and numbers go in a table. */
function properties(values, folder = '', headerBytes = folder ? 8 : 32) {
  const streams = {};
  const table = [Buffer.alloc(headerBytes)];
  for (const [tag, value] of Object.entries(values)) {
    if (typeof value === 'bigint') {
      const entry = Buffer.alloc(16);
      entry.writeUInt32LE(Number.parseInt(tag, 16));
      entry.writeBigUInt64LE(value, 8);
      table.push(entry);
    } else streams[`${folder}__substg1.0_${tag}`] = typeof value === 'string' ? Buffer.from(value, 'utf16le') : value;
  }
  return { ...streams, [`${folder}__properties_version1.0`]: Buffer.concat(table) };
}

const recipient = (index, type, name, address) =>
  properties(
    { '0C150003': type, '3001001F': name, '3003001F': '/O=ORG/CN=X', '39FE001F': address },
    `__recip_version1.0_#0000000${index}/`,
  );

/** RTF in Outlook's wrapper ([MS-OXRTFCP]), using literal runs only. */
function compressed(rtf) {
  const runs = rtf.padEnd(Math.ceil(rtf.length / 8) * 8).match(/.{8}/gs);
  const DICTIONARY_BYTES = 207;
  const end = Buffer.from([1, 0, 0]);
  end.writeUInt16BE((DICTIONARY_BYTES + runs.length * 8) << 4, 1);
  const bytes = Buffer.concat([Buffer.alloc(16), ...runs.map((run) => Buffer.from(`\0${run}`)), end]);
  bytes.writeUInt32LE(bytes.length - 4);
  bytes.writeUInt32LE(runs.length * 8, 4);
  bytes.write('LZFu', 8);
  return bytes;
}

test('headers, body and attachments, a message among them', async () => {
  const sent = (BigInt(Date.UTC(2026, 2, 2, 10, 30)) + 11_644_473_600_000n) * 10_000n;
  const { text, warnings } = await read({
    ...properties({
      '0037001F': 'Pläne',
      '0C1A001F': 'Ann',
      '5D01001F': 'a@example.com',
      '00390040': sent,
      '1000001F': 'See\r\nthese.',
    }),
    ...recipient(0, 1n, 'Bo', 'b@example.com'),
    ...recipient(1, 2n, 'Cy', 'c@example.com'),
    ...properties({ '3707001F': 'plan.html', 37010102: Buffer.from('<i>plan</i>') }, `${ATTACHMENT}0/`),
    ...properties({ '3707001F': 'cloud.docx' }, `${ATTACHMENT}1/`),
    ...properties({ '3001001F': 'Earlier' }, `${ATTACHMENT}2/`),
    ...properties({ '0037001F': 'Earlier', '1000001F': 'Old words' }, `${ATTACHMENT}2/__substg1.0_3701000D/`, 24),
  });
  expect(text.split(/\n+/)).toEqual([
    ...['From: Ann <a@example.com>', 'To: Bo <b@example.com>', 'Cc: Cy <c@example.com>'],
    ...['Date: Mon, 02 Mar 2026 10:30:00 GMT', 'Subject: Pläne', 'Attachments: plan.html, cloud.docx, Earlier.msg'],
    ...['See', 'these.', '## Attachment: plan.html', '*plan*', '## Attachment: cloud.docx', '[Not read]'],
    ...['## Attachment: Earlier.msg', 'Subject: Earlier', 'Old words'],
  ]);
  expect(warnings).toEqual(['cloud.docx was not read: the message holds only a link to it.']);
});

test.each([
  [
    'HTML in a code page',
    { 10130102: iconv.encode('<b>Да</b>', 'koi8-r'), '3FDE0003': 20866n, '1000001F': 'x' },
    '**Да**',
  ],
  [
    'HTML inside RTF',
    {
      10090102: compressed(String.raw`{\rtf1\ansi\ansicpg1252\fromhtml1{\*\htmltag84 <b>}caf\'e9{\*\htmltag92 </b>}}`),
    },
    '**café**',
  ],
  ['plain text inside RTF', { 10090102: compressed(String.raw`{\rtf1\ansi\fromtext one\par two}`) }, 'one\ntwo'],
  ['RTF alone', { 10090102: compressed(String.raw`{\rtf1\ansi\ansicpg1252 caf\'e9\par}`) }, 'café'],
  ['plain text beside damaged RTF', { 10090102: Buffer.from('nonsense'), '1000001F': 'plain' }, 'plain'],
  ['plain text in a code page', { '1000001E': iconv.encode('Привет', 'cp1251'), '3FFD0003': 1251n }, 'Привет'],
])('the body: %s', async (_, values, body) => {
  expect(await read(properties(values))).toMatchObject({ text: body, warnings: [] });
});

test('a body that cannot be read is a warning', async () => {
  const { warnings } = await read(properties({ '0037001F': 'Hi', 10090102: Buffer.from('nonsense') }));
  expect(warnings).toEqual([expect.stringContaining('body was not read')]);
});

test('the headers it was sent with are preferred', async () => {
  const headers = 'Received: by x\r\nDate: Mon, 2 Mar 2026 23:30:00 -0800\r\nReply-To: r@example.com\r\n\r\n';
  expect((await read(properties({ '007D001F': headers }))).text).toBe(
    'Reply-To: r@example.com\nDate: Mon, 2 Mar 2026 23:30:00 -0800',
  );
});
