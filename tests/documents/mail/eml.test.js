import iconv from 'iconv-lite';
import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (content) => readDocument(file(content), {});
const HEAD = 'From: a@example.com\r\nTo: b@example.com\r\nSubject: Hi\r\n';
const SHOWN = 'From: a@example.com\nTo: b@example.com\nSubject: Hi\n';
const part = (type, body, more = '') => `Content-Type: ${type}\r\n${more}\r\n${body}`;
const multipart = (kind, ...parts) =>
  part(`multipart/${kind}; boundary=${kind}`, `${parts.map((one) => `--${kind}\r\n${one}\r\n`).join('')}--${kind}--`);
const attachment = (parameter, bytes, type = 'application/octet-stream') =>
  part(
    type,
    Buffer.from(bytes).toString('base64'),
    `Content-Transfer-Encoding: base64\r\nContent-Disposition: attachment; ${parameter}\r\n`,
  );

test('headers are decoded, and those about transport are left out', async () => {
  const headers = [
    'Received: from x by y',
    'Subject: =?utf-8?Q?Gr=C3=BC=C3=9Fe?=\r\n again',
    'Date: Mon, 2 Mar 2026 23:30:00 -0800',
    'Cc: "Lee, C" <c@example.com>, Team: d@example.com;',
    'From: =?iso-8859-1?Q?Zo=EB?= <a@example.com>',
    'to: b@example.com',
    'Bcc: e@example.com',
    'Importance: high',
    'DKIM-Signature: v=1',
  ];
  expect((await read(`${headers.join('\r\n')}\r\n\r\nBody`)).text.split('\n')).toEqual([
    'From: Zoë <a@example.com>',
    'To: b@example.com',
    'Cc: Lee, C <c@example.com>, Team: d@example.com;',
    'Bcc: e@example.com',
    'Date: Mon, 2 Mar 2026 23:30:00 -0800',
    'Subject: Grüße again',
    'Importance: high',
    '',
    'Body',
  ]);
});

test.each([
  [
    'HTML over plain text',
    HEAD + multipart('alternative', part('text/plain', 'x'), part('text/html', '<b>x</b>')),
    '**x**',
  ],
  [
    'plain text when the HTML is empty',
    HEAD + multipart('alternative', part('text/plain', 'x'), part('text/html', '<p>')),
    'x',
  ],
  [
    'windows-1252',
    HEAD + part('text/plain; charset=windows-1252', '=935 =80=94', 'Content-Transfer-Encoding: quoted-printable\r\n'),
    '“5 €”',
  ],
  [
    'an unnamed code page',
    iconv.encode(`${HEAD}\r\nViele Grüße aus München für Sie`, 'cp1252'),
    'Viele Grüße aus München für Sie',
  ],
  ['UTF-16', iconv.encode(HEAD + part('text/plain; charset=utf-8', 'Grüße'), 'utf-16'), 'Grüße'],
  [
    'a code page called UTF-8',
    iconv.encode(HEAD + part('text/plain; charset=utf-8', 'Viele Grüße'), 'cp1252'),
    'Viele Grüße',
  ],
  ['old Mac line ends', `${HEAD}\r\nx`.replaceAll('\n', ''), 'x'],
  ['a byte-order mark', `\ufeff${HEAD}${part('text/plain; charset=utf-8', 'Grüße')}`, 'Grüße'],
  ['a mailbox line', `From a@example.com Mon Mar  2 10:00:00 2026\r\n${HEAD}\r\nx`, 'x'],
])('the body: %s', async (_, content, body) => {
  expect((await read(content)).text).toBe(`${SHOWN}\n${body}`);
});

test('attachments are listed and converted, and one that cannot be is a warning', async () => {
  const { text, warnings } = await read(
    HEAD +
      multipart(
        'mixed',
        part('text/plain', 'See these.'),
        attachment("filename*=utf-8''Pl%C3%A4ne.zip", zipOf({ 'a.html': '<i>plan</i>' })),
        attachment('filename=broken.pdf', '%PDF-1.4 cut short'),
        attachment('filename=smime.p7s', '\0\x01', 'application/pkcs7-signature'),
        part('message/rfc822', `${HEAD}\r\nForwarded words`),
      ),
  );
  expect(text).toContain('Attachments: Pläne.zip, broken.pdf, attachment-3.eml\n\nSee these.');
  expect(text).toContain('## File: Pläne.zip/a.html\n\n*plan*');
  expect(text).toContain(`## Attachment: attachment-3.eml\n\n${SHOWN}\nForwarded words`);
  expect(warnings).toEqual([expect.stringMatching(/^broken.pdf was not read/)]);
});

test('a page saved as MHTML gives its text without its style sheets', async () => {
  const page = multipart('related', part('text/html', '<h1>Page</h1>'), part('text/css', 'p{}'));
  expect((await read(`MIME-Version: 1.0\r\n${page}`)).text).toBe('# Page');
});

test('every message of a mailbox is read', async () => {
  const entry = (words) =>
    `From - Mon Mar  2 10:00:00 2026\r\n${HEAD}${multipart('mixed', part('text/plain', words))}\r\n\r\n`;
  const { text } = await read(entry('From here on') + entry('Second'));
  expect(text).toBe(`## Message: 1.eml\n\n${SHOWN}\nFrom here on\n\n## Message: 2.eml\n\n${SHOWN}\nSecond`);
});

const encoded = (type, bytes) => part(type, bytes.toString('base64'), 'Content-Transfer-Encoding: base64\r\n');

test.each([
  ['utf-8', 'iso-8859-1', 'Le café est fermé à côté.'],
  ['utf-8', 'us-ascii', '会议改到星期四'],
  ['cp1252', 'utf-8', 'Viele Grüße aus München für Sie'],
  ['cp1251', 'iso-8859-1', 'Собрание переносится на четверг после обеда'],
  ['cp1251', 'koi8-r', 'Собрание переносится на четверг после обеда'],
  ['shift_jis', 'iso-2022-jp', '会議は木曜日の午後に変更になりました。'],
  ['gbk', 'no-such-charset', '本周的会议改到星期四下午举行。'],
  ['iso-8859-15', 'iso-8859-15', 'Un œuf à 2 €'],
  ['cp1257', 'windows-1257', 'Ačiū'],
])('text in %s that is labelled %s is read by its bytes', async (real, label, words) => {
  const bytes = iconv.encode(words, real);
  const subject = `Subject: =?${label}?B?${bytes.toString('base64')}?=\r\n`;
  const { text } = await read(
    `MIME-Version: 1.0\r\n${real === 'shift_jis' ? '' : subject}${encoded(`text/plain; charset=${label}`, bytes)}`,
  );
  expect(text).toBe(real === 'shift_jis' ? words : `Subject: ${words}\n\n${words}`);
});

test("a header in a raw code page is read by the body's label", async () => {
  const message = `MIME-Version: 1.0\r\nSubject: Привет\r\n${part('text/plain; charset=koi8-r', 'Да')}`;
  expect((await read(iconv.encode(message, 'koi8-r'))).text).toBe('Subject: Привет\n\nДа');
});

test.each([
  ['is only a picture', 'It comes on Friday.', '<img alt=Logo>', 'It comes on Friday.\n\n[Image: Logo]'],
  ['points elsewhere', 'It comes on Friday.', '<p>View this online', 'It comes on Friday.\n\nView this online'],
  [
    'says the same',
    'It comes on Friday <https://example.org/a/b/c/d/e>',
    '<p>It comes on <b>Friday',
    'It comes on **Friday**',
  ],
  [
    'is the real message',
    'Please use HTML.',
    '<p>Your parcel comes on Friday between nine and noon',
    'Your parcel comes on Friday between nine and noon',
  ],
  ['hides a preview', 'Hello', '<div style="display:none">Open me</div>Hello', 'Hello'],
])('the HTML form %s', async (_, plain, html, body) => {
  const { text } = await read(HEAD + multipart('alternative', part('text/plain', plain), part('text/html', html)));
  expect(text).toBe(`${SHOWN}\n${body}`);
});

test('a message has metadata, and its attachments their place', async () => {
  const parts = multipart('mixed', part('text/plain', 'See'), attachment('filename=a.txt', 'this'));
  const source = file(`${HEAD}Date: Mon, 2 Mar 2026 23:30:00 -0800\r\n${parts}`);
  const { blocks, metadata } = await readDocument(source, { output: 'blocks' });
  expect(metadata).toEqual({ title: 'Hi', author: 'a@example.com', created: '2026-03-03T07:30:00.000Z' });
  expect(blocks.map((block) => block.file)).toEqual([undefined, undefined, 'a.txt', 'a.txt']);
});
