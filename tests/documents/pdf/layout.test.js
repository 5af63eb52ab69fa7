import fc from 'fast-check';
import { buildPdf, lines, rows, rule, text } from './build-pdf.js';
import { fixture, PATHS, readPdf } from './read.js';

const LEFT = [
  'The lighthouse on the northern cape was',
  'painted this spring by a crew of volunteers,',
  'who finished all of the work in nine days',
  'and then went on to mend the long fence',
];
const RIGHT = [
  'that runs from the tower down to the shore',
  'where the boats are drawn up each winter',
  'to be scraped and tarred by their owners',
  'before the herring return.',
];
const BODY = 'Ordinary running text sets the size against which headings are measured.';
const table = (...all) =>
  [all[0], all[0].map(() => '---'), ...all.slice(1)].map((row) => `| ${row.join(' | ')} |`).join('\n');

describe.each(PATHS)('PDF layout, %s', (_, nativeReaders) => {
  const textOf = async (pages, { catalog, ...options } = {}) =>
    (await readPdf(buildPdf(pages, { catalog }), { nativeReaders, ...options })).text;

  describe('columns', () => {
    test('are read one after the other, even when drawn line by line across the page', async () => {
      const across = LEFT.map(
        (line, index) => text(72, 300 + 12 * index, line) + text(280, 300 + 12 * index, RIGHT[index]),
      );
      const page = text(180, 260, 'Island news of the week', { size: 18 }) + across.join('') + text(72, 380, BODY);
      expect(await textOf([page])).toBe(`# Island news of the week\n\n${[...LEFT, ...RIGHT].join(' ')}\n\n${BODY}`);
    });

    test('end at a short heading that opens another set', async () => {
      const story = (y) => lines(72, y, LEFT) + lines(280, y, RIGHT);
      const whole = [...LEFT, ...RIGHT].join(' ');
      expect(await textOf([story(300) + text(72, 365, 'Next story', { size: 15 }) + story(390)])).toBe(
        `${whole}\n\n# Next story\n\n${whole}`,
      );
    });

    test('stay whole when the second ends early', async () => {
      const first =
        lines(72, 300, [...LEFT, ...RIGHT]) +
        lines(72, 420, [...LEFT.with(0, 'Another lighthouse, on the cape, was'), ...RIGHT]);
      const found = await textOf([
        first + lines(280, 300, [...LEFT.with(0, 'Finally a tower on the southern cape was'), ...RIGHT]),
      ]);
      expect(found.match(/The lighthouse|Another|Finally/g)).toEqual(['The lighthouse', 'Another', 'Finally']);
    });
  });

  describe('running text', () => {
    const page = (number, extra = '') =>
      text(72, 40, 'Harbour Board minutes') +
      lines(72, 100, number === 2 ? RIGHT : number === 1 ? LEFT : [BODY]) +
      text(280, 750, `Page ${number} of 3`) +
      extra;

    test('is kept once, so that a sentence runs on over the page', async () => {
      expect(await textOf([1, 2, 3].map((number) => page(number)))).toBe(
        `Harbour Board minutes\n\n${[...LEFT, ...RIGHT].join(' ')}\n\n${BODY}`,
      );
    });

    test('does not take one-off text in the margin with it', async () => {
      const found = await textOf([page(1), page(2), page(3, text(72, 750, 'Approved on 3 May'))]);
      expect(found).toContain('Approved on 3 May');
      expect(found).not.toContain('Page 3');
    });

    test('is kept when it is all the document says', async () => {
      expect(await textOf([1, 2].map((number) => text(72, 60, `Ticket ${number}`)))).toBe('Ticket 1\n\nTicket 2');
    });
  });

  describe('heading levels', () => {
    const sections = (...headings) => [
      headings.map((heading, index) => heading(200 + 60 * index) + text(72, 225 + 60 * index, BODY)).join(''),
    ];
    const headingsOf = async (...args) => (await textOf(...args)).match(/^#.*/gm);

    test('come from type size', async () => {
      const pages = sections(...[20, 15, 12, 15].map((size) => (y) => text(72, y, `Size ${size}`, { size })));
      expect(await headingsOf(pages)).toEqual(['# Size 20', '## Size 15', '### Size 12', '## Size 15']);
    });

    test('come from numbering', async () => {
      const pages = sections(
        ...['1 Scope', '1.1 Terms', '1.1.1 Units', '2 Method'].map(
          (title) => (y) => text(72, y, title, { font: 'bold' }),
        ),
      );
      expect(await headingsOf(pages)).toEqual(['# 1 Scope', '## 1.1 Terms', '### 1.1.1 Units', '# 2 Method']);
    });

    test('of a journal are bold, but smaller than the text', async () => {
      const page = text(150, 280, 'II. RESULTS', { size: 9, font: 'bold' }) + text(72, 310, BODY);
      expect(await textOf([page])).toBe(`# II. RESULTS\n\n${BODY}`);
    });

    test('come from bookmarks', async () => {
      const catalog = (add, root) => {
        add(`/First ${root + 1} 0 R`);
        add(`/Title (Scope) /First ${root + 2} 0 R`);
        add('/Title (Terms)');
        return `/Outlines ${root} 0 R`;
      };
      const pages = sections(...['Scope', 'Terms'].map((title) => (y) => text(72, y, title)));
      expect(await headingsOf(pages, { catalog })).toEqual(['# Scope', '## Terms']);
    });
  });

  test('lists keep their nesting, and code its indentation', async () => {
    const list =
      text(72, 300, '\x95') +
      text(90, 300, 'Fruit') +
      text(90, 314, '\x95') +
      text(108, 314, 'Pears') +
      text(72, 328, '\x95') +
      text(90, 328, 'Bread');
    const code =
      text(72, 400, 'if (ready) {', { font: 'code' }) +
      text(84, 412, 'go();', { font: 'code' }) +
      text(72, 424, '}', { font: 'code' });
    expect(await textOf([list + text(72, 360, BODY) + code])).toBe(
      `- Fruit\n    - Pears\n- Bread\n\n${BODY}\n\n\`\`\`\nif (ready) {\n  go();\n}\n\`\`\``,
    );
  });

  describe('tables', () => {
    const HEADER = ['Boat', 'Crew', 'Catch'];
    const XS = [72, 200, 300];
    const boats = (from) =>
      [0, 1, 2].map((index) => [
        `Boat ${'ABCDEFGHI'[from + index]}`,
        `${from + index + 2}`,
        `${(from + index) * 110 + 5}`,
      ]);

    test('without rules keep blank cells and wrapped text in place', async () => {
      const page = rows(
        XS,
        300,
        [
          ['Boat', 'Crew', 'Note'],
          ['Petrel', '', 'Laid up for the'],
          ['', '', 'whole winter'],
          ['Tern', '4', 'At sea'],
        ],
        12,
      );
      expect(await textOf([page])).toBe(
        table(['Boat', 'Crew', 'Note'], ['Petrel', '', 'Laid up for the whole winter'], ['Tern', '4', 'At sea']),
      );
    });

    describe('ruled only across', () => {
      const across = (...ys) => ys.map((y) => rule(70, y, 480, y)).join('');
      const CELLS = [
        ['Ferry', 'Leaves', 'Arrives', 'Notes'],
        ['Gull', '7:00', '8:10', 'daily'],
        ['Tern', '9:00', '', 'summer'],
        ['Skua', '', '12:40', ''],
      ];
      const ruled = (y) => across(y - 12, y + 4, y + 54) + rows([72, 170, 300, 420], y, CELLS);

      test('are not cut at the gutter of the columns below', async () => {
        const columns = lines(72, 280, [...LEFT, ...LEFT]) + lines(280, 280, [...RIGHT, ...RIGHT]);
        expect(await textOf([ruled(210) + columns])).toContain(`${table(...CELLS)}\n\n${LEFT.join(' ')}`);
      });

      test('leave out their caption, however loosely it is set', async () => {
        const caption =
          text(72, 180, 'Table 1: The ferries, with the') + rows([72, 300], 192, [['times of', 'the crossing']]);
        expect(await textOf([caption + ruled(210)])).toContain(`\n\n${table(...CELLS)}`);
      });

      test('stay apart from the next one and from the text between', async () => {
        expect(await textOf([ruled(210) + text(72, 278, BODY) + ruled(300)])).toBe(
          [table(...CELLS), BODY, table(...CELLS)].join('\n\n'),
        );
      });

      test('are not seen in columns of text between the rules of a header and a footer', async () => {
        const header = across(176, 196, 250) + rows([72, 400], 190, [['Island news', 'Spring']]);
        const found = await textOf([header + lines(72, 208, LEFT) + lines(280, 208, RIGHT)]);
        expect(found.split('\n\n')).toEqual(expect.arrayContaining([LEFT.join(' '), RIGHT.join(' ')]));
      });
    });

    test('are not made of numbered formulas', async () => {
      const formulas = rows([150, 260, 480], 300, [
        ['total weight = mass', 'times gravity', '(1)'],
        ['total force = mass', 'times acceleration', '(2)'],
      ]);
      expect(await textOf([formulas])).not.toContain('|');
    });

    test('with rules repeat a cell that is merged downwards', async () => {
      const across = [288, 304, 336].map((y) => rule(68, y, 360, y)).join('') + rule(196, 320, 360, 320);
      const down = [68, 196, 296, 360].map((x) => rule(x, 288, x, 336)).join('');
      const page =
        across +
        down +
        rows(XS, 300, [
          ['Port', 'Boat', 'State'],
          ['North', 'Petrel', 'Idle'],
          ['', 'Tern', 'Away'],
        ]);
      expect(await textOf([page])).toBe(
        table(['Port', 'Boat', 'State'], ['North', 'Petrel', 'Idle'], ['North', 'Tern', 'Away']),
      );
    });

    test.each([
      ['repeated', [HEADER]],
      ['not repeated', []],
    ])('continue over pages with the header %s', async (_, again) => {
      const pages = [
        rows(XS, 680, [HEADER, ...boats(0)]),
        rows(XS, 60, [...again, ...boats(3)]),
        rows(XS, 60, [...again, ...boats(6)]),
      ];
      expect(await textOf(pages)).toBe(table(HEADER, ...boats(0), ...boats(3), ...boats(6)));
    });

    test('stay apart when the next page starts another', async () => {
      const other = ['Port', 'Berths', 'Depth'];
      expect(await textOf([rows(XS, 680, [HEADER, ...boats(0)]), rows(XS, 60, [other, ...boats(3)])])).toBe(
        `${table(HEADER, ...boats(0))}\n\n${table(other, ...boats(3))}`,
      );
    });
  });

  test.each(['office', 'browser'])('a report from the %s comes back as it was written', async (producer) => {
    const stock = Array.from({ length: 60 }, (_, index) => [
      `Crate ${index + 1}`,
      (index + 1) * 7,
      `Shelf ${index % 5}`,
    ]);
    const duty = 'Guides every vessel over forty metres through the outer channel and up to its berth';
    const { text: found, warnings } = await readPdf(fixture(`pdf/report-${producer}.pdf`), { nativeReaders });
    expect(warnings).toEqual([]);
    expect(found.split('\n\n')).toEqual([
      '# Harbour report',
      'The office filed a difficult affidavit about the first floor, which covers 10³ square feet.',
      '## Plans',
      '1. Dredge the channel\n2. Repair the pier',
      '### Duties',
      table(['Role', 'Duty', 'Hours'], ['Pilot', duty, 12], ['Clerk', 'Keeps the books', 8]),
      '## Stock',
      table(['Item', 'Count', 'Place'], ...stock),
      'That is all the stock.',
    ]);
  });

  test('wherever words and rules are put, no word is lost', async () => {
    const slot = fc.tuple(fc.integer({ min: 0, max: 7 }), fc.integer({ min: 0, max: 24 }));
    const slots = fc.uniqueArray(slot, { minLength: 1, maxLength: 120, size: 'max', selector: String });
    const property = fc.asyncProperty(
      slots,
      fc.array(fc.tuple(slot, slot), { maxLength: 6 }),
      async (places, frames) => {
        const words = places.map(([column, row], index) => text(72 + 60 * column, 200 + 13 * row, `Note${index}a`));
        const corner = ([column, row]) => [68 + 60 * column, 190 + 13 * row];
        const boxes = frames.map((frame) => {
          const [[left, top], [right, bottom]] = frame.map(corner);
          return `${left} ${792 - top} ${right - left} ${top - bottom} re S\n`;
        });
        const found = await textOf([[...words, ...boxes].join('')]);
        expect(new Set(found.match(/Note\d+a/g)).size).toBe(places.length);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
