import { converter } from '../office/harness.js';

const convert = converter();
const FONTS = String.raw`{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset204 Arial;}{\f2\fcharset128 Mincho;}}`;

test.each([
  ["each font's code page", String.raw`\'e9 {\f1 \'e4\'e0} {\f2 \'93\'fa\'95\\}`, 'é да 日表'],
  ['Unicode without its substitutes', String.raw`\u8364?\uc2\u26085\'93\'fa\uc0\u-10180\u-8368 !`, '€日🍐!'],
  ['escaped braces and typographic marks', String.raw`\{a\}\emdash b\_c`, '{a}—b-c'],
  ['past binary data and unknown groups', String.raw`a{\*\blob\bin3 }}}}b`, 'ab'],
  ['a deleted paragraph mark as a join', String.raw`one {\deleted gone\par}two\par`, 'one two'],
  ['the line ends of TextEdit', 'one\\\ntwo', 'one\n\ntwo'],
  ['past a brace too many', 'one} two', 'one two'],
  [
    'a row whose edges come after its cells',
    String.raw`\trowd\cellx900\intbl wide\cell\row\intbl a\cell b\cell{\trowd\cellx400\cellx900\row}\pard after`,
    '| wide | wide |\n| --- | --- |\n| a | b |\n\nafter',
  ],
])('reads %s', async (_, body, text) => {
  expect(await convert(String.raw`{\rtf1\ansi\deff0${FONTS}${body}}`)).toMatchObject({ text, warnings: [] });
});

test('warns of a file that is cut short', async () => {
  expect(await convert('{\\rtf1 one {\\b two')).toMatchObject({
    text: 'one **two**',
    warnings: [expect.stringContaining('cut short')],
  });
});
