import { createHash } from 'node:crypto';
import iconv from 'iconv-lite';
import { readDocument } from '#lib/documents/read-document.js';
import { decodeText } from '#lib/documents/text/decode.js';
import { readText } from '#lib/documents/text/read-text.js';
import { sniffCharset } from '#lib/documents/text/sniff-charset.js';
import { scratchFiles } from '../../support/scratch-files.js';

const sourceOf = scratchFiles();
const sniff = (content) => sniffCharset(sourceOf(content).path);

const RUSSIAN = 'Отчёт о продажах за первый квартал готов.\n';
const JAPANESE = '東京の支店は来週の月曜日から営業します。\n';
const FRENCH = 'Le café où nous déjeunons a fermé très tôt cet été.\n';

test.each([
  ['windows-1252', `${FRENCH}It’s 5 €.`],
  ['macintosh', FRENCH],
  ['ibm850', 'Größe und Stückzahl für März prüfen, später ändern.\n'],
  ['windows-1250', 'Proszę przesłać zamówienie do końca miesiąca, dziękuję.\n'],
  ['windows-1250', 'Přehled tržeb za první čtvrtletí je připraven ke schválení.\n'],
  ['windows-1254', 'Satış raporu hazırlandı, değişiklikler aşağıda açıklanmıştır.\n'],
  ['windows-1257', 'Pārskats par pārdošanu ir sagatavots, lūdzu pārbaudīt rēķinu.\n'],
  ['windows-1251', RUSSIAN],
  ['koi8-r', RUSSIAN],
  ['ibm866', RUSSIAN],
  ['windows-1253', 'Άρχισε η αναφορά πωλήσεων του πρώτου τριμήνου.\n'],
  ['windows-1255', 'דוח המכירות של הרבעון הראשון מוכן לבדיקה.\n'],
  ['windows-1256', 'تقرير المبيعات للربع الأول جاهز للمراجعة.\n'],
  ['windows-874', 'รายงานการขายไตรมาสแรกพร้อมแล้ว\n'],
  ['shift_jis', `${JAPANESE}①髙橋`],
  ['euc-jp', JAPANESE],
  ['gb18030', '第一季度的销售报告已经完成。\n'],
  ['big5', '第一季度的銷售報告已經完成。\n'],
  ['euc-kr', '첫 분기 판매 보고서가 준비되었습니다.\n'],
])('%s is recognised: %s', async (charset, text) => {
  const bytes = iconv.encode(text, charset);
  expect(decodeText(bytes)).toMatchObject({ text, charset });
  expect(await sniff(bytes)).toBe(charset);
});

describe.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('%s', (charset) => {
  test.each([true, false])('with byte-order mark %s', async (addBOM) => {
    for (const text of ['a,b\n', `${FRENCH}😀`, RUSSIAN, JAPANESE, '第一季度的销售报告已经完成。\n']) {
      const bytes = iconv.encode(text, charset, { addBOM });
      expect(decodeText(bytes)).toEqual({ text, charset, warnings: [] });
      expect(await sniff(bytes)).toBe(charset);
    }
  });
});

test.each(['José', 'Müller', 'São Paulo', '£5', '20°C', 'Ærø', 'Straße', 'ÉCOLE', 'AÇÃO', 'à', '¿Qué?', 'it’s “so”'])(
  'a short Western file holding only %s is not taken for something exotic',
  (word) => {
    const text = `name,n\n${word},1\n`;
    expect(decodeText(iconv.encode(text, 'windows-1252'))).toEqual({ text, charset: 'windows-1252', warnings: [] });
  },
);

test('a doubtful guess names its rival', () => {
  expect(decodeText(iconv.encode('name,n\néèà,1\n', 'windows-1252')).warnings).toEqual([
    expect.stringMatching(/read as \S+ but may be/),
  ]);
});

test.each([
  ['更改密码', 'gbk'],
  ['バージョン', 'shift_jis'],
])('%s is too short to be sure of in %s', (text, charset) => {
  expect(decodeText(iconv.encode(text, charset)).warnings).toEqual([expect.stringContaining('may be')]);
});

test.each(['utf-8', 'windows-1252'])('%s is judged on the whole file', async (charset) => {
  const text = `${'plain line\n'.repeat(60_000)}${FRENCH}`;
  const bytes = iconv.encode(text, charset);
  expect(decodeText(bytes).text.slice(-FRENCH.length)).toBe(FRENCH);
  expect(await sniff(bytes)).toBe(charset);
});

test('a character that straddles two reads is not damage', async () => {
  const bytes = Buffer.from('東'.repeat(200_000));
  expect(decodeText(bytes).warnings).toEqual([]);
  expect(await sniff(bytes)).toBe('utf-8');
});

test('a stray byte in UTF-8 spoils nothing else, and is announced', () => {
  const bytes = Buffer.concat([Buffer.from(JAPANESE), Buffer.from('caf\xe9', 'latin1')]);
  expect(decodeText(bytes)).toEqual({
    text: `${JAPANESE}café`,
    charset: 'utf-8',
    warnings: [expect.stringContaining('invalid bytes')],
  });
});

test('ISO-2022-JP is recognised', () => {
  expect(decodeText(Buffer.from('\x1b$BEl5~\x1b(B')).text).toBe('東京');
});

test.each([
  ['settles a doubt', iconv.encode('č', 'iso-8859-2'), 'ISO-8859-2', 'č'],
  ['of Latin-1 means windows-1252', iconv.encode('€', 'windows-1252'), 'latin1', '€'],
  ['gives way to valid UTF-8', Buffer.from('é'), 'latin1', 'é'],
  ['of UTF-8 gives way to the bytes', iconv.encode(RUSSIAN, 'windows-1251'), 'utf-8', RUSSIAN],
  ['of UTF-16 gives way to plain ASCII', Buffer.from('abcd'), 'utf-16', 'abcd'],
  ['that is unknown is ignored', iconv.encode(FRENCH, 'windows-1252'), 'x-unknown', FRENCH],
  ['that is no charset is ignored', Buffer.from('abcd'), 'base64', 'abcd'],
])('a declared charset %s', (_, bytes, declared, text) => {
  expect(decodeText(bytes, declared).text).toBe(text);
});

test('binary data has no charset, even after a start of text', async () => {
  const noise = createHash('shake256', { outputLength: 300_000 }).update('noise').digest();
  for (const bytes of [
    noise,
    noise.subarray(0, 200),
    Buffer.alloc(64),
    Buffer.concat([Buffer.from(FRENCH.repeat(9000)), noise]),
  ]) {
    expect(await sniff(bytes)).toBeUndefined();
  }
});

test('a log with colour codes and a stray NUL is text', async () => {
  expect(await sniff(`${'\x1b[32mok\x1b[0m started\n'.repeat(20)}\0`)).toBe('utf-8');
});

test('a source file changes only in its line ends', async () => {
  const source = sourceOf('\ufeff\r\n# a | b  \r\n\r\n\r\n\tx = "é"\r', 'script.py');
  expect((await readDocument(source)).text).toBe('\n# a | b  \n\n\n\tx = "é"\n');
});

test.each([
  ['utf-8', (text) => Buffer.from(text)],
  ['UTF-8 with a stray byte', (text) => Buffer.concat([Buffer.from(text), Buffer.from([0xe9])])],
  ['utf-16', (text) => iconv.encode(text, 'utf-16')],
])('a long file in %s loses nothing where its chunks meet', async (name, encode) => {
  // A line has an odd number of bytes in UTF-8, so that the chunks end in the middle of characters and of line ends.
  const line = '€é'.repeat(5);
  const { text } = await readText(sourceOf(encode(`${line}\r\n`.repeat(400_000))));
  expect(text === `${line}\n`.repeat(400_000) + (name.includes('stray') ? 'é' : '')).toBe(true);
});
