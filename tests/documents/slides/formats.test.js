import { converter, editedCompound, fixture } from '../office/harness.js';

const convert = converter();

describe.each(['pptx', 'ppt', 'odp'])('a deck saved as %s', (format) => {
  let result;
  const slide = (number) => result.text.split(/<!-- slide \d+ -->/)[number];
  beforeAll(async () => {
    result = await convert(fixture(`slides/deck.${format}`));
  });

  test('is recognised from its bytes and read by its own reader', () => {
    expect(result).toMatchObject({ format, reader: format });
  });

  test.each([
    ['the title, then the columns from the left', 1, '# Harvest\n\n- Pears\n    - Größe 收获\n1. Pick\n2. Pack'],
    ['its notes', 1, '> Notes: Welcome the growers.'],
    ['its comment', 1, /> Comment by Editor.*: Add plums\./],
    ['grouped text and links', 2, 'Grouped **north**\n\nSee [prices](https://example.com/prices)'],
    ['merged cells', 3, '| Fruit | Crates | Crates |\n| --- | --- | --- |\n| Pear | 12 | 14 |\n| Pear | 7 | 9 |'],
    ['notes that follow a slide without any', 3, '> Notes: Close on the totals.'],
  ])('gives %s on slide %d', (_, number, expected) => {
    expect(slide(number)).toMatch(expected);
  });

  test('labels only the hidden slide', () => {
    expect([1, 2, 3].filter((number) => slide(number).includes('(Hidden slide)'))).toEqual([2]);
  });
});

test.each(['pptx', 'odp'])('%s gives chart data and picture descriptions', async (format) => {
  const { text, warnings } = await convert(fixture(`slides/deck.${format}`));
  expect(text).toContain(
    'Chart: Tonnes picked (bar chart)\n\n|  | Plums |\n| --- | --- |\n| May | 1.5 |\n| June | 4 |',
  );
  expect(text).toContain('[Image: A pear tree]');
  expect(warnings).toEqual([]);
});

test('ppt warns of a chart, which it stores as an embedded object', async () => {
  expect((await convert(fixture('slides/deck.ppt'))).warnings).toEqual([
    'The content of an embedded object was left out.',
  ]);
});

test('slides are marked as pages when page markers are asked for', async () => {
  const { text } = await convert(fixture('slides/deck.pptx'), { pageMarkers: true });
  expect(text.match(/<!--.*?-->/g)).toEqual(['<!-- page 1 -->', '<!-- page 2 -->', '<!-- page 3 -->']);
});

test('an encrypted ppt is refused as encrypted', async () => {
  const bytes = editedCompound(fixture('slides/deck.ppt'), (streams) =>
    streams['Current User'].writeUInt32LE(0xf3d1c4df, 12),
  );
  await expect(convert(bytes)).rejects.toMatchObject({ code: 'document_encrypted' });
});

test('a ppt saved for both PowerPoint 95 and 97 is read from its newer half', async () => {
  const deck = fixture('slides/deck.ppt');
  const halves = (keepsNewer) =>
    editedCompound(deck, (streams) => {
      for (const name of ['Current User', 'PowerPoint Document']) {
        if (keepsNewer) streams[`PP97_DUALSTORAGE/${name}`] = streams[name];
        streams[name] = streams.Text_Content = Buffer.alloc(64, 1);
      }
    });
  expect(await convert(halves(true))).toEqual(await convert(deck));
  await expect(convert(halves(false))).rejects.toThrow('older than PowerPoint 97');
});

test('a pptx followed by stray bytes reads as it does without', async () => {
  const deck = fixture('slides/deck.pptx');
  expect(await convert(Buffer.concat([deck, Buffer.from('\r\n')]))).toEqual(await convert(deck));
});

test("ppt gives the fixed text of a slide's master, but not its prompts", async () => {
  expect((await convert(fixture('slides/deck.ppt'))).text).not.toContain('Click to edit');
  expect((await convert(fixture('slides/master.ppt'))).text).toBe(
    '<!-- slide 1 -->\n\nPears\n\n> Footer: For members only',
  );
});
