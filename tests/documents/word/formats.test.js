import { zipOf } from '../../support/containers.js';
import { converter, editedCompound, fixture } from '../office/harness.js';

const convert = converter();

describe.each(['docx', 'doc', 'rtf', 'odt'])('a report saved as %s', (format) => {
  let result;
  beforeAll(async () => {
    result = await convert(fixture(`word/report.${format}`));
  });

  test('is recognised from its bytes and read by its own reader', () => {
    expect(result).toMatchObject({ format, reader: format });
  });

  test.each([
    ['tracked changes as accepted', 'The season was good'],
    ['emphasis and superscripts', 'We picked **early** on 40 m<sup>2</sup>.'],
    ['links', '[the price list](https://example.com/prices)'],
    ['every script', 'Größe, урожай, 收获, حصاد, 🍐'],
    ['heading numbers', '## 1.1 Method'],
    ['later heading numbers', '# 2 Yield'],
    [
      'the numbers of an interrupted list',
      '1. Pick\n2. Sort\n    - (a) By size\n    - (b) By colour\n\nRest overnight.\n\n3. Pack',
    ],
    ['a text box once, with its repeated line', 'Anchor paragraph.\n\nKeep cool\n\nKeep cool\n\n# 2'],
    ['merged cells under a header row', '| Fruit | Crates | Crates |\n| --- | --- | --- |\n| Pear | 12 | a\\|b |'],
    ['a list and a table inside cells', '| Pear | - ripe<br>- green | north / south |'],
    ['note marks', '.[^1] Prices held.[^e1]'],
    ['notes', '[^1]: Before the frost.\n\n[^e1]: At the town market.'],
    ['the header', '> Header: Orchard cooperative\n\n# 1 Harvest'],
    ['the footer without its page number', '> Footer: Members only\n'],
  ])('keeps %s', (_, expected) => {
    expect(result.text).toContain(expected);
  });

  test('ties a comment to its place', () => {
    expect(result.text).toMatch(/prices\)\.\[\^c1\][^]*\[\^c1\]: Comment by Editor.*: Check the link\.$/);
  });

  test('leaves out deleted text, and warns of hidden text', () => {
    expect(result.text).not.toMatch(/poor|Secret/);
    expect(result.warnings).toContain('Text formatted as hidden was left out.');
  });
});

test.each(['docx', 'doc', 'odt'])('a deleted paragraph mark in %s joins the two paragraphs', async (format) => {
  expect((await convert(fixture(`word/report.${format}`))).text).toContain('for pears and plums.');
});

test.each(['docx', 'rtf', 'odt'])('%s gives an equation as LaTeX and a picture as its description', async (format) => {
  const { text } = await convert(fixture(`word/report.${format}`));
  expect(text).toContain('The share is $\\frac{a}{b}$ each.\n\n[Image: A pear tree]\n');
});

test('doc warns of an equation, which it stores as an embedded object', async () => {
  const { warnings } = await convert(fixture('word/report.doc'));
  expect(warnings).toContain('The content of an embedded object was left out.');
});

test.each(['word/form.doc', 'word/form.odt', '../../scripts/fixtures/word/form.rtf'])(
  '%s shows its form values and symbols',
  async (name) => {
    expect((await convert(fixture(name))).text).toBe('☒ Pears\n\n☐ Plums\n\nSize: large\n\nMesh: 5 μm');
  },
);

test('odt shows the values of its form controls', async () => {
  const form =
    '<form:checkbox form:id="a" form:label="Pears" form:current-state="checked"/><form:text form:id="b" form:current-value="12 crates"/>';
  const body = `<office:forms><form:form>${form}</form:form></office:forms><text:p><draw:control draw:control="a"/>: <draw:control draw:control="b"/></text:p>`;
  const bytes = zipOf({
    mimetype: 'application/vnd.oasis.opendocument.text',
    'content.xml': `<office:document-content><office:body><office:text>${body}</office:text></office:body></office:document-content>`,
  });
  expect((await convert(bytes)).text).toBe('☒ Pears: 12 crates');
});

test('an encrypted doc is refused as encrypted', async () => {
  const bytes = editedCompound(fixture('word/report.doc'), ({ WordDocument }) => (WordDocument[11] |= 1));
  await expect(convert(bytes)).rejects.toMatchObject({ code: 'document_encrypted' });
});

test.each(['text', 'presentation'])('an encrypted OpenDocument %s is refused as encrypted', async (kind) => {
  const bytes = zipOf({
    mimetype: `application/vnd.oasis.opendocument.${kind}`,
    'META-INF/manifest.xml':
      '<m:manifest><m:file-entry m:full-path="content.xml"><m:encryption-data/></m:file-entry></m:manifest>',
    'content.xml': Buffer.alloc(64, 0x9c),
  });
  await expect(convert(bytes)).rejects.toMatchObject({ code: 'document_encrypted' });
});

test('a doc whose text is cut short is an error rather than half a document', async () => {
  const bytes = editedCompound(fixture('word/report.doc'), (streams) => {
    streams.WordDocument = streams.WordDocument.subarray(0, 2100);
  });
  await expect(convert(bytes)).rejects.toMatchObject({ code: 'document_unreadable' });
});
