import iconv from 'iconv-lite';
import { readDocument } from '#lib/documents/read-document.js';
import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (content, name) => readDocument(file(content, name), {});
const HEAD = 'From: a@example.com\nTo: b@example.com\nSubject: Hi\n';
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const entity = (type, content) =>
  `Content-Type: ${type}\nContent-Transfer-Encoding: base64\n\n${bytes(content).toString('base64')}\n`;

/** In BER with no stated lengths, as mail programs stream it. */
const open = (tag, ...parts) => bytes([tag, 0x80], ...parts, [0, 0]);
const octets = (content) => bytes([4, 0x82, content.length >> 8, content.length & 0xff], content);
const pkcs7 = (kind) => Buffer.from(`06092a864886f70d01070${kind}`, 'hex');
function signed(content) {
  const pieces = open(0x24, octets(bytes(content).subarray(0, 9)), octets(bytes(content).subarray(9)));
  return open(0x30, pkcs7(2), open(0xa0, open(0x30, [2, 1, 1], [0x31, 0], open(0x30, pkcs7(1), open(0xa0, pieces)))));
}

const uint32 = (value) => Buffer.from(new Uint32Array([value]).buffer);
const attribute = (level, id, data) => bytes([level], uint32(id), uint32(bytes(data).length), data, [0, 0]);
const property = (tag, data) =>
  bytes(uint32(tag), uint32(1), uint32(data.length), data, Buffer.alloc(-data.length & 3));
const NAMED_PROPERTY = bytes(uint32(0x80010003), Buffer.alloc(16), uint32(1), uint32(2), 'a\0\0\0', uint32(7));
const WINMAIL = bytes(
  Buffer.from('789f3e220100', 'hex'),
  attribute(1, 0x69007, bytes(uint32(1251), uint32(0))),
  attribute(1, 0x18004, iconv.encode('Смена\0', 'cp1251')),
  attribute(1, 0x69003, bytes(uint32(2), NAMED_PROPERTY, property(0x10130102, bytes('<b>See</b> the rota.')))),
  attribute(2, 0x69002, Buffer.alloc(14)),
  attribute(2, 0x18010, 'ROTA~1.TXT\0'),
  attribute(2, 0x6800f, 'Nights begin at ten.'),
  attribute(2, 0x69005, bytes(uint32(1), property(0x3707001f, Buffer.from('Rota für Mai.txt\0', 'utf16le')))),
);
const UNPACKED =
  'Attachments: Rota für Mai.txt\n\n**See** the rota.\n\n## Attachment: Rota für Mai.txt\n\nNights begin at ten.';

test('winmail.dat gives its body and attachments, in a message or alone', async () => {
  const parts = `--b\n\nSee the rota.\n--b\n${entity('application/ms-tnef', WINMAIL)}--b--`;
  expect((await read(`${HEAD}Content-Type: multipart/mixed; boundary=b\n\n${parts}`)).text).toBe(HEAD + UNPACKED);
  expect((await read(WINMAIL, 'winmail.dat')).text).toBe(`Subject: Смена\n${UNPACKED}`);
});

test('winmail.dat that is cut short says so', async () => {
  const { text, warnings } = await read(WINMAIL.subarray(0, -10));
  expect(text).toContain('Nights begin at ten.');
  expect(warnings).toEqual([expect.stringContaining('cut short')]);
});

test('signed mail gives what was signed', async () => {
  const message =
    HEAD + entity('application/pkcs7-mime; smime-type=signed-data', signed(entity('text/html', '<i>Audit</i>')));
  expect(await read(message)).toMatchObject({ text: `${HEAD}\n*Audit*`, warnings: [] });
});

test('a signed file reads as the file', async () => {
  expect((await read(signed('rain,sun\n1,2\n'), 'a.csv.p7m')).text).toBe('| rain | sun |\n| --- | --- |\n| 1 | 2 |');
});

test('envelopes nest no deeper than archives', async () => {
  const wrapped = (levels) =>
    levels ? entity('application/pkcs7-mime', signed(wrapped(levels - 1))) : entity('text/plain', 'core');
  await expect(read(HEAD + wrapped(DOCUMENT_LIMITS.nesting + 1))).rejects.toMatchObject({ code: 'limit_exceeded' });
});

test('a text signed with PGP loses its armour', async () => {
  const armoured =
    '-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n- -5 degrees\n-----BEGIN PGP SIGNATURE-----\n\niQEz\n-----END PGP SIGNATURE-----\n';
  expect((await read(`${HEAD}\n${armoured}`)).text).toBe(`${HEAD}\n-5 degrees`);
});

test.each([
  ['S/MIME', entity('application/pkcs7-mime; name=smime.p7m', open(0x30, pkcs7(3)))],
  [
    'PGP',
    `Content-Type: multipart/encrypted; boundary=b\n\n--b\n${entity('application/pgp-encrypted', 'Version: 1')}--b--`,
  ],
])('mail encrypted with %s gives its headers and a warning', async (method, content) => {
  expect(await read(HEAD + content)).toMatchObject({
    text: HEAD.trim(),
    warnings: [expect.stringContaining(`encrypted with ${method}`)],
  });
});

test("Apple Mail's file gives the message without its property list", async () => {
  const message = `${HEAD}\nGate closed.\n`;
  const emlx = `${message.length}   \n${message}<?xml version="1.0"?>\n<plist version="1.0"><dict/></plist>\n`;
  expect(await read(emlx)).toMatchObject({ text: message.trim(), metadata: { title: 'Hi', author: 'a@example.com' } });
});
