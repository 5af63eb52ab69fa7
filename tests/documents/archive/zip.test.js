import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { NestingBudget } from '#lib/documents/nesting-budget.js';
import { readDocument } from '#lib/documents/read-document.js';
import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (members) => readDocument(file(zipOf(members)), {});
const nested = (levels) => (levels ? { 'inner.zip': zipOf(nested(levels - 1)) } : { 'a.txt': 'core' });
const overLimit = (pattern) => ({ code: 'limit_exceeded', message: expect.stringMatching(pattern) });

test('members are converted in order and named, and clutter is skipped', async () => {
  const { text, warnings } = await read([
    ['docs/', ''],
    ['docs/Größe.html', '<p><b>bold</b>'],
    ['__MACOSX/docs/._a.html', '\0\x05'],
    ['docs/.DS_Store', '\0'],
    ['~$report.docx', '\0'],
    ['run.py', '# comment\n'],
    ['a.txt', 'one'],
    ['a.txt', 'two'],
  ]);
  expect(text.split(/\n+/)).toEqual([
    ...['## File: docs/Größe.html', '**bold**'],
    ...['## File: run.py', '```py', '# comment', '```'],
    ...['## File: a.txt', 'one', '## File: a.txt', 'two'],
  ]);
  expect(warnings).toEqual([]);
});

test('each member that cannot be read is named, and the rest arrive', async () => {
  const { text, warnings } = await read({
    'locked.txt': { data: 'x', encrypted: true },
    'flipped.txt': { data: 'x', checksum: 1 },
    'lying.txt': { data: 'x'.repeat(100_000), size: 10 },
    'huge.txt': { data: 'x', size: DOCUMENT_LIMITS.fileBytes + 1 },
    'inner.zip': zipOf({ 'data.gz': gzipSync('BZh91AY&SY\0\x01') }),
    'good.txt': 'fine',
  });
  expect(warnings).toEqual([
    'locked.txt was not read: it is encrypted.',
    expect.stringMatching(/^flipped.txt .*damaged/),
    expect.stringMatching(/^lying.txt .*too many bytes/),
    expect.stringMatching(/^huge.txt .*limit/),
    expect.stringMatching(/^inner.zip\/data.gz .*Unsupported/),
  ]);
  expect(text).toMatch(/## File: good.txt\n\nfine$/);
});

test('a table inside is Markdown even when workbooks are asked for as CSV', async () => {
  const { text } = await readDocument(file(zipOf({ 'a.csv': 'a,b\n1,2\n' })), { tables: 'csv' });
  expect(text).toBe('## File: a.csv\n\n| a | b |\n| --- | --- |\n| 1 | 2 |');
});

test('a name is only ever text', async () => {
  const target = `${file('').path}-escaped`;
  const { text } = await read({ [`../../../../..${target}`]: 'one', 'a\n# b.txt': 'two' });
  expect(existsSync(target)).toBe(false);
  expect(text).toContain('one\n\n## File: a # b.txt\n\ntwo');
});

test.each([
  ['cp932', ['会議の議事録.txt', '見積書について.txt']],
  ['cp866', ['Годовой отчет компании.txt', 'Список сотрудников.txt']],
  ['gbk', ['会议记录.txt']],
  ['big5', ['年度報告/財務資料.txt']],
  ['cp949', ['회의록 정리.txt']],
  ['cp874', ['รายงานการประชุม.txt']],
  ['cp852', ['Sprawozdanie końcowe.txt', 'Załącznik do zgłoszenia.txt']],
  ['cp850', ['Relatório de produção.txt', 'Informações.txt']],
  ['cp437', ['Größe.txt', 'Übersicht für März.txt', 'résumé.txt']],
])('names in %s, as Windows writes them', async (codePage, names) => {
  const { text } = await read(names.map((name) => [name, { data: 'x', rawName: iconv.encode(name, codePage) }]));
  expect(text.match(/(?<=## File: ).*/g)).toEqual(names);
});

test('a name whose encoding is in doubt is reported', async () => {
  const { warnings } = await read([['a', { data: 'x', rawName: iconv.encode('Да.txt', 'cp866') }]]);
  expect(warnings).toEqual([expect.stringContaining('names are encoded')]);
});

test('nesting is read up to the limit and refused past it', async () => {
  const levels = DOCUMENT_LIMITS.nesting - 1;
  expect((await read(nested(levels))).text).toContain(`## File: ${'inner.zip/'.repeat(levels)}a.txt\n\ncore`);
  await expect(read(nested(levels + 1))).rejects.toMatchObject(overLimit(/nesting/));
});

test('too many members or unpacked bytes are refused', async () => {
  const many = (count, content) => Array.from({ length: count }, (_, index) => [`${index}.txt`, content]);
  await expect(read(many(DOCUMENT_LIMITS.members + 1, ''))).rejects.toMatchObject(overLimit(/members/));
  const claimed = (count) => many(count, { data: 'x', size: DOCUMENT_LIMITS.fileBytes });
  await expect(read(claimed(7))).rejects.toMatchObject(overLimit(/unpacks/));
  const halves = { 'a.zip': zipOf(claimed(4)), 'b.zip': zipOf(claimed(4)) };
  await expect(read(halves)).rejects.toMatchObject(overLimit(/unpacked bytes/));
});

test('members count together at every depth', () => {
  const budget = new NestingBudget();
  for (let index = 0; index < DOCUMENT_LIMITS.members; index++) budget.admit({ size: 1 }, 1 + (index % 3));
  expect(() => budget.admit({ size: 1 }, 1)).toThrow(/members/);
});
