import { converter } from '../office/harness.js';
import { docx, field, paragraph, run } from './build-docx.js';

const convert = converter();
const shown = (content) => convert(docx(paragraph(run('(') + content + run(')'))));

test.each([
  ['SYMBOL 0xFC \\f Wingdings', '✓'],
  ['SYMBOL 8364 \\u', '€'],
  ['SYMBOL 150', '–'],
  ['EQ \\f(1;2,5)', '$\\frac{1}{2,5}$'],
  ['EQ \\r(3,\\f(x,y))', '$\\sqrt[3]{\\frac{x}{y}}$'],
  ['EQ 10\\s\\up 6(3)', '$10{}^{3}$'],
  ['EQ \\b\\bc\\[(\\a\\co2(1,2,3,4))', '$\\left[\\begin{matrix}1 & 2 \\\\ 3 & 4\\end{matrix}\\right]$'],
  ['EQ \\* jc2 \\* "Font:MS Mincho" \\* hps10 \\o\\ad(\\s\\up 9(とうきょう),東京)', '東京(とうきょう)'],
  ['MERGEFIELD Surname', '«Surname»'],
  ['QUOTE "as said"', 'as said'],
  ['XE "index entry"', ''],
])('the field %s with no result shows %j', async (instruction, text) => {
  expect(await shown(field(instruction))).toMatchObject({ text: `(${text})`, warnings: [] });
});

test('a stored result is not worked out again', async () => {
  expect((await shown(field('SYMBOL 177 \\f Symbol', '±'))).text).toBe('(±)');
});

test('a field that only Word can work out is named in a warning', async () => {
  const { warnings } = await shown('<w:fldSimple w:instr="=SUM(ABOVE)"/>');
  expect(warnings).toEqual([expect.stringContaining('no stored result')]);
});
