import fc from 'fast-check';
import { fragmentsOf } from '#lib/documents/formats/pdf/layout/fragments.js';
import { layOutPages } from '#lib/documents/formats/pdf/layout/lay-out.js';
import { linesOf } from '#lib/documents/formats/pdf/layout/lines.js';
import { isDate, isFigure } from '#lib/documents/formats/pdf/layout/tables/figures.js';
import { piecesOf } from '#lib/documents/formats/pdf/layout/tables/pieces.js';
import { across, down, grid, markdownOf, pageOf, row, rows, run, shape, tablesOf } from './made-page.js';

const BOLD = { bold: true };
const XS = [60, -360, -450, -540];
const HEADER = ['Item', 'Qty', 'Rate', 'Amount'];
const ITEMS = [
  ['Rope', '2', '4.50', '9.00'],
  ['Tar', '1', '12.00', '12.00'],
  ['Nails', '30', '0.10', '3.00'],
];
const invoice = (y = 300) => [...row(XS, y, HEADER, BOLD), ...rows(XS, y + 20, ITEMS, 20)];

describe('figures', () => {
  test.each(['1,250.00', '(106)', '-3%', '1.234,50 €', "CHF 1'200.00", '45.10 CR', 'Rs. 300', '2.80 SR', '3.10 N F'])(
    '%s is one',
    (text) => expect(isFigure(text)).toBe(true),
  );
  test.each(['03/01/2025', '3 Jan', 'Jan 3, 2025', '03.01.25'])('%s is a date, not a figure', (text) =>
    expect([isDate(text), isFigure(text)]).toEqual([true, false]),
  );
});

describe('the pieces of a line', () => {
  test.each([
    ['figures a space apart are two', [run(60, 100, '1,087,948 1,022,490')], ['1,087,948', '1,022,490']],
    ['groups of digits are one', [run(60, 100, '1 234 567,00')], ['1 234 567,00']],
    [
      'a currency sign goes with its figure',
      [run(60, 100, '$'), run(-140, 100, '45.00'), run(150, 100, '$'), run(-230, 100, '7.00')],
      ['$ 45.00', '$ 7.00'],
    ],
    [
      'also when it nearly touches the figure before',
      [run(60, 100, '12,400 $'), run(-160, 100, '9,870')],
      ['12,400', '$ 9,870'],
    ],
    ['dots that lead to an amount part it from its label', [run(60, 100, 'Rent ........ 450.00')], ['Rent', '450.00']],
  ])('%s', (_, runs, expected) => {
    expect(piecesOf(linesOf(fragmentsOf(runs))[0]).map(({ text }) => text)).toEqual(expected);
  });
});

describe('columns', () => {
  const BANK = [
    ['3 Jan', 'Grocer', '12.50', '', '87.50'],
    ['4 Jan', 'Salary', '', '900.00', '987.50'],
    ['5 Jan', 'Rent', '400.00', '', '587.50'],
  ];
  const HEADINGS = ['Date', 'Details', 'Out', 'In', 'Balance'];
  const body = rows([60, 120, -370, -460, -550], 320, BANK);

  test.each([10, 0])(
    'figures set to the right stay under headings set to the left, with a padding of %i',
    (padding) => {
      expect(tablesOf(pageOf([row([60, 120, 290, 370 + padding, 460 + padding], 300, HEADINGS), body]))).toEqual([
        [HEADINGS, ...BANK],
      ]);
    },
  );

  test('money in and money out stay apart without headings', () => {
    expect(tablesOf(pageOf(body))).toEqual([BANK]);
  });

  test('rows of figures that keep to no columns stay whole lines, with a warning', () => {
    const ragged = [0, 1, 2, 3, 4, 5].map((line) => [
      run(60, 300 + 14 * line, `Lot ${line}`),
      ...[0, 1, 2].map((at) => run(130 + 75 * at + 23 * (line % 3), 300 + 14 * line, `${line + 1}${at}0,000,000.00`)),
    ]);
    const page = pageOf(ragged.flat(), {}, 7);
    expect(markdownOf(page).split('\n')).toEqual(ragged.map((line) => line.map(({ text }) => text).join(' ')));
    expect(layOutPages([page], {}).warnings).toEqual([expect.stringContaining('table on page 7')]);
  });
});

describe('rows', () => {
  test('a description stays with its item', () => {
    const page = pageOf([
      row(XS, 300, HEADER, BOLD),
      rows(XS, 320, ITEMS, 36),
      run(60, 332, 'Hemp, 10 mm'),
      run(60, 404, 'Copper'),
    ]);
    expect(
      tablesOf(page)[0]
        .map(([name, , , amount]) => [name, amount])
        .slice(1),
    ).toEqual([
      ['Rope Hemp, 10 mm', '9.00'],
      ['Tar', '12.00'],
      ['Nails Copper', '3.00'],
    ]);
  });

  test('amounts on the last line of an entry belong to the date above', () => {
    const lines = [
      ['Date', 'Details', 'Out'],
      ['3 Jan', 'Card payment', ''],
      ['', 'GROCER', '12.50'],
      ['', 'Direct debit', ''],
      ['', 'WATER', '30.00'],
      ['4 Jan', 'Cash', '20.00'],
    ];
    expect(tablesOf(pageOf(rows([60, 120, -400], 300, lines, 12), { rules: [across(303)] }))[0].slice(1)).toEqual([
      ['3 Jan', 'Card payment GROCER', '12.50'],
      ['', 'Direct debit WATER', '30.00'],
      ['4 Jan', 'Cash', '20.00'],
    ]);
  });

  test('a label with no figures does not take those of the next', () => {
    const lines = [
      ['Account', '2025', '2024'],
      ['Sales', '10', '12'],
      ['Grants', '', ''],
      ['Fees', '3', '4'],
      ['Rents', '5', '6'],
    ];
    expect(tablesOf(pageOf(rows([60, -300, -400], 300, lines, 13)))).toEqual([lines]);
  });

  test('a label that wraps beside a group of rows covers them all', () => {
    const lines = [
      ['Illness', 'Measure', 'Men'],
      ['Chronic', 'Count', '19'],
      ['fatigue', 'Share', '4%'],
      ['Gout', 'Count', '7'],
      ['', 'Share', '1%'],
    ];
    expect(
      tablesOf(pageOf(rows([60, 200, -400], 300, lines)))[0]
        .map(([label]) => label)
        .slice(1, 4),
    ).toEqual(['Chronic fatigue', 'Chronic fatigue', 'Gout']);
  });
});

describe('headers', () => {
  test('a group heading stands over each of its columns, and a wrapped one is one cell', () => {
    const xs = [60, -240, -300, -400, -460];
    const page = pageOf([
      run(240, 276, 'Day'),
      run(395, 276, 'Night'),
      row(xs, 288, ['', 'Unit', 'Daily', 'Unit', 'Daily']),
      rows(xs, 300, [
        ['Area', 'rate', 'fee', 'rate', 'fee'],
        ['North', '26.1', '57.8', '19.6', '58.3'],
        ['South', '25.3', '58.4', '19.4', '58.9'],
      ]),
    ]);
    expect(tablesOf(page)[0].slice(0, 2)).toEqual([
      ['Area', 'Day', 'Day', 'Night', 'Night'],
      ['Area', 'Unit rate', 'Daily fee', 'Unit rate', 'Daily fee'],
    ]);
  });

  describe('rows of words above the first figures', () => {
    const COLUMNS = [60, 220, 330];
    const FIGURES = [
      ['Cells', '3', '5'],
      ['Casts', '1', '2'],
      ['Crystals', '12', '20'],
      ['Rods', '4', '9'],
    ];
    const [HEAD, ...WORDS] = [
      ['Test', 'Result', 'Limit'],
      ['Glucose', 'Negative', 'None'],
      ['Protein', 'Trace', '15 mg'],
    ];

    test.each([
      ['several in a row', {}, WORDS, 12],
      ['one under bold headings', BOLD, WORDS.slice(0, 1), 12],
      ['one that is padded as the other rows are', {}, WORDS.slice(0, 1), 15],
    ])('are not part of the header: %s', (_, style, words, pitch) => {
      const page = pageOf([row(COLUMNS, 300, HEAD, style), rows(COLUMNS, 300 + pitch, [...words, ...FIGURES], pitch)]);
      expect(tablesOf(page)).toEqual([[HEAD, ...words, ...FIGURES]]);
    });

    test('are part of it when they are set closer than the rows', () => {
      const header = rows(COLUMNS, 300, [HEAD, ['Name', 'Found', 'Allowed']], 12);
      expect(tablesOf(pageOf([header, rows(COLUMNS, 328, FIGURES)]))).toEqual([
        [['Test Name', 'Result Found', 'Limit Allowed'], ...FIGURES],
      ]);
    });
  });

  test('the facts of a letterhead just above are not part of the header', () => {
    const facts = rows(
      [330, -450],
      270,
      [
        ['Date:', '6 May 2025'],
        ['Order:', '5512'],
      ],
      14,
    );
    expect(tablesOf(pageOf([facts, invoice()], { rules: [across(304)] })).at(-1)).toEqual([HEADER, ...ITEMS]);
  });
});

describe('grids of rules', () => {
  const EDGES = [50, 300, 370, 460, 550];

  test('rules around the headings alone do not part them from the rows', () => {
    expect(tablesOf(pageOf(invoice(), { rules: grid(EDGES, [288, 305]) }))).toEqual([[HEADER, ...ITEMS]]);
  });

  test('columns that are ruled without rows give a row for each item, and the total under them joins', () => {
    const page = pageOf([invoice(), row(XS, 382, ['', '', 'Total', '24.00'])], { rules: grid(EDGES, [288, 305, 368]) });
    expect(tablesOf(page)).toEqual([[HEADER, ...ITEMS, ['', '', 'Total', '24.00']]]);
  });

  test('one frame around the addresses and the items holds two things', () => {
    const rules = [
      ...grid(EDGES, [288, 305, 325, 345, 368]),
      across(240),
      ...[50, 220, 550].map((x) => down(x, 240, 288)),
    ];
    const page = pageOf(
      [
        rows([60, 230], 255, [
          ['Seller', 'Buyer'],
          ['Ann Ltd', 'Bob Ltd'],
        ]),
        invoice(),
      ],
      { rules },
    );
    expect(tablesOf(page).at(-1)).toEqual([HEADER, ...ITEMS]);
  });

  test('a figure is not repeated into the empty row under it', () => {
    const rules = [...grid([50, 200, 300], [288, 305, 345]), across(325, 50, 200)];
    const page = pageOf(
      rows(
        [60, 210],
        300,
        [
          ['Port', 'Calls'],
          ['Leek', '8'],
          ['Hythe', ''],
        ],
        20,
      ),
      { rules },
    );
    expect(tablesOf(page)[0].slice(1)).toEqual([
      ['Leek', '8'],
      ['Hythe', ''],
    ]);
  });
});

describe('over a page break', () => {
  test('one row alone joins its table', () => {
    const last = ['Oars', '2', '8.00', '16.00'];
    expect(tablesOf(pageOf(invoice(600)), pageOf(row(XS, 200, last), {}, 2))).toEqual([[HEADER, ...ITEMS, last]]);
  });

  test('a column that is empty on the next page keeps its place', () => {
    const more = [
      ['Oars', '2', '', '16.00'],
      ['Wax', '1', '', '2.00'],
    ];
    expect(tablesOf(pageOf(invoice(600)), pageOf(rows(XS, 200, more), {}, 2))).toEqual([[HEADER, ...ITEMS, ...more]]);
  });
});

describe('what is not a table', () => {
  test('addresses side by side are read one after the other', () => {
    const lines = [
      ['Bill to:', 'Ship to:'],
      ['Ann Lee', 'Bob Ray'],
      ['4 Mill Lane', '9 Depot Road'],
      ['Ashby, OH 44101', 'Leek, OH 44230'],
    ];
    expect(markdownOf(pageOf(rows([60, 300], 300, lines, 12))).split(/\n+/)).toEqual(
      [0, 1].flatMap((side) => lines.map((line) => line[side])),
    );
  });

  test('shaded cards are read one after the other', () => {
    const shapes = [50, 310].map((x) => shape(x, 285, 240, 60, { tone: 235 }));
    const page = pageOf(
      rows([60, 320], 300, [
        ['Basic', 'Plus'],
        ['One user', 'Ten users'],
      ]),
      { shapes },
    );
    expect(markdownOf(page).split(/\n+/)).toEqual(['Basic', 'One user', 'Plus', 'Ten users']);
  });

  test('a side bar is not the first column of the items beside it', () => {
    const xs = [200, -400, -470, -540];
    const items = ITEMS.map(([name, ...rest]) => [`${name} for the boat`, ...rest]);
    const bar = ['Pay within', 'two weeks of', 'the date on', 'this paper'].map((text, index) =>
      run(60, 300 + 20 * index, text),
    );
    expect(
      tablesOf(pageOf([bar, row(xs, 300, HEADER, BOLD), rows(xs, 320, items, 20)], { rules: [across(305, 195)] })),
    ).toEqual([[HEADER, ...items]]);
  });

  test('the marks on the axes of a chart', () => {
    const axes = [0, 1, 2, 3, 4].map((step) =>
      row([-90, 400], 300 + 25 * step, [`${400 - 100 * step}`, `${8 - 2 * step}`]),
    );
    expect(tablesOf(pageOf(axes))).toEqual([]);
  });

  test('the numbers of short entries are not line numbers', () => {
    const entries = ['Rope', 'Tar', 'Nails', 'Oars', 'Wax', 'Sails'].map((name, index) => [`${index + 1}`, name]);
    expect(markdownOf(pageOf(rows([60, 100], 300, entries))).match(/\d/g)).toHaveLength(6);
  });
});

describe('beside a table', () => {
  const PAY = [
    ['Payments', 'Amount'],
    ['Basic', '2,320.00'],
    ['Overtime', '130.50'],
  ];

  test('a second table with its own rule stays apart', () => {
    const deductions = [
      ['Deductions', 'Amount'],
      ['Tax', '280.60'],
      ['Pension', '98.02'],
      ['Loan', '31.00'],
    ];
    const page = pageOf([rows([60, -280], 300, PAY), rows([320, -540], 300, deductions)], {
      rules: [across(304, 55, 285), across(304, 315, 545)],
    });
    expect(tablesOf(page)).toEqual([PAY, deductions]);
  });

  test('a paragraph stays whole', () => {
    const prose = [
      'If we do not have your payment by the',
      'date above you may have to pay us a',
      'late fee and your rates may then rise.',
    ];
    const page = pageOf([rows([60, -280], 300, PAY, 13), prose.map((text, index) => run(320, 300 + 13 * index, text))]);
    expect([tablesOf(page), markdownOf(page).split('\n\n').at(-1)]).toEqual([[PAY], prose.join(' ')]);
  });
});

test('a printed form with one item and many blank rows is a table', () => {
  const ys = Array.from({ length: 16 }, (_, index) => 286 + 20 * index);
  const page = pageOf(rows(XS, 300, [HEADER, ITEMS[0]], 20), { rules: grid([50, 300, 370, 460, 550], ys) });
  expect(tablesOf(page)).toEqual([[HEADER, ITEMS[0]]]);
});

test('wherever words, figures, rules and bands are put, none of the text is lost', () => {
  const slot = fc.tuple(fc.nat(6), fc.nat(16));
  const texts = fc.uniqueArray(fc.tuple(slot, fc.boolean(), fc.boolean()), {
    minLength: 1,
    maxLength: 90,
    size: 'max',
    selector: ([at]) => `${at}`,
  });
  const lines = fc.array(fc.tuple(slot, slot, fc.constantFrom('grid', 'across', 'band')), { maxLength: 5 });
  const property = fc.property(texts, lines, (placed, drawn) => {
    const runs = placed.map(([[x, y], isWord, bold], index) =>
      run(60 + 70 * x, 200 + 14 * y, isWord ? `Word${1000 + index}` : `${1000 + index}.50`, { bold }),
    );
    const [rules, shapes] = [[], []];
    for (const [from, to, kind] of drawn) {
      const range = (axis, start, step) =>
        Array.from(
          { length: Math.abs(from[axis] - to[axis]) + 2 },
          (_, at) => start + step * (Math.min(from[axis], to[axis]) + at),
        );
      const [xs, ys] = [range(0, 55, 70), range(1, 190, 14)];
      if (kind === 'band') shapes.push(shape(xs[0], ys[0], xs.at(-1) - xs[0], ys.at(-1) - ys[0], { tone: 230 }));
      else
        rules.push(
          ...(kind === 'grid' ? grid(xs, [ys[0], ...ys.slice(2)]) : ys.map((y) => across(y, xs[0], xs.at(-1)))),
        );
    }
    expect(new Set(markdownOf(pageOf(runs, { rules, shapes })).match(/1\d{3}/g)).size).toBe(placed.length);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('the end of a cell at the top of a page goes back to its row, and does not shift the rows under it', () => {
  const [xs, header, long] = [[60, 120, -450], ['Date', 'Details', 'Out'], 'Standing order to the Riverside'];
  const first = [header, ['3 Jan', 'Cash', '20.00'], ['4 Jan', long, '5.00']];
  const second = [
    header,
    ['', 'Club', ''],
    ['5 Jan', long, '6.00'],
    ['', 'Trust', ''],
    ['6 Jan', long, '7.00'],
    ['', 'Fund', ''],
    ['7 Jan', 'Fee', '1.00'],
  ];
  const [table] = tablesOf(pageOf(rows(xs, 600, first, 12)), pageOf(rows(xs, 200, second, 12), {}, 2));
  expect(table.map(([, details]) => details)).toEqual([
    'Details',
    'Cash',
    `${long} Club`,
    `${long} Trust`,
    `${long} Fund`,
    'Fee',
  ]);
});
