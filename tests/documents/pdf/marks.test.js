import { across, down, markdownOf, pageOf, rows, run, shape } from './made-page.js';

describe('ticks', () => {
  const box = (x, y) => shape(x, y - 8, 9, 9, { outlined: true });
  const cross = (x, y) => shape(x + 1, y - 7, 7, 7, { form: 'figure', outlined: true });
  const labels = [run(60, 300, 'Member?'), run(124, 300, 'Yes'), run(164, 300, 'No')];

  test.each([
    ['a cross', [], [cross(150, 300)]],
    ['a typed X', [run(152, 300, 'X')], []],
    ['a dot', [], [shape(152, 294, 5, 5, { form: 'circle', tone: 0 })]],
  ])('%s in a box ticks it', (_, typed, drawn) => {
    expect(markdownOf(pageOf([labels, typed], { shapes: [box(110, 300), box(150, 300), ...drawn] }))).toBe(
      'Member? ☐ Yes ☑ No',
    );
  });

  test('a box may be four lines', () => {
    const rules = [110, 150].flatMap((x) => [
      across(292, x, x + 9),
      across(301, x, x + 9),
      down(x, 292, 301),
      down(x + 9, 292, 301),
    ]);
    expect(markdownOf(pageOf(labels, { rules, shapes: [cross(110, 300)] }))).toBe('Member? ☑ Yes ☐ No');
  });

  test('the key of a chart has none', () => {
    const shapes = [
      { ...box(110, 300), tone: 255 },
      { ...box(150, 300), tone: 90 },
    ];
    expect(markdownOf(pageOf(labels, { shapes }))).not.toMatch(/[☐☑]/);
  });
});

test('dots before lines are bullets', () => {
  const shapes = [300, 314].map((y) => shape(62, y - 5, 3.5, 3.5, { form: 'circle', tone: 0 }));
  expect(markdownOf(pageOf([run(72, 300, 'Rope'), run(72, 314, 'Tar')], { shapes }))).toBe('- Rope\n- Tar');
});

test.each([
  ['through a word strikes it', across(297, 95, 115), 'Pay in ~~nine~~ days'],
  ['under a word does not', across(301, 95, 115), 'Pay in nine days'],
  ['across the page does not', across(297), 'Pay in nine days'],
])('a line %s', (_, rule, expected) => {
  expect(markdownOf(pageOf([run(60, 300, 'Pay in nine days')], { rules: [rule] }))).toBe(expected);
});

test('a stacked fraction is written with a stroke, but a sum is not one', () => {
  const small = { size: 7 };
  const fraction = [run(60, 300, 'Add 2'), run(85, 296, '1', small), run(85, 304, '4', small), run(92, 300, 'cups')];
  expect(markdownOf(pageOf(fraction, { rules: [across(297.5, 85, 88.5)] }))).toBe('Add 2 1/4 cups');
  const sum = rows(
    [60, -200],
    300,
    [
      ['Tar', '12'],
      ['Total', '12'],
    ],
    13,
  );
  expect(markdownOf(pageOf(sum, { rules: [across(303, 190, 200)] }))).not.toContain('/');
});

test('a typed line of dashes is a rule, not text', () => {
  const page = pageOf([
    rows([60, -200], 300, [['Item', 'Price'], [], ['Tar', '12.00'], ['Wax', '2.00']], 12),
    run(60, 312, '-'.repeat(28)),
  ]);
  expect(markdownOf(page)).toBe('| Item | Price |\n| --- | --- |\n| Tar | 12.00 |\n| Wax | 2.00 |');
});
