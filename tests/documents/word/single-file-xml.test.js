import { converter } from '../office/harness.js';
import { cell, paragraph, row, run, table } from './build-docx.js';

const convert = converter();

describe('Word 2003 XML', () => {
  const wordml = (body, head = '') =>
    `<?xml version="1.0"?><w:wordDocument xmlns:w="http://schemas.microsoft.com/office/word/2003/wordml">${head}
    <w:body><wx:sect><wx:sub-section>${body}</wx:sub-section></wx:sect></w:body></w:wordDocument>`;
  const annotation = (type, content) =>
    `<aml:annotation w:type="Word.${type}" aml:author="Audit"><aml:content>${content}</aml:content></aml:annotation>`;

  test('has its headings, list numbers and merged cells', async () => {
    const head = `<w:lists><w:listDef w:listDefId="0"><w:lvl w:ilvl="0"><w:start w:val="3"/><w:nfc w:val="1"/><w:lvlText w:val="%1."/></w:lvl></w:listDef>
      <w:list w:ilfo="1"><w:ilst w:val="0"/></w:list></w:lists>
      <w:styles><w:style w:type="paragraph" w:styleId="H1"><w:name w:val="heading 1"/><w:pPr><w:listPr><w:ilfo w:val="1"/></w:listPr></w:pPr></w:style></w:styles>`;
    const body =
      paragraph('Pears', '<w:pStyle w:val="H1"/>') +
      paragraph('Plums', '<w:listPr><w:ilvl w:val="0"/><w:ilfo w:val="1"/><wx:t wx:val="IV."/></w:listPr>') +
      table(
        row(cell('North', '<w:vmerge w:val="restart"/>'), cell('1')),
        row(cell('<w:p/>', '<w:vmerge/>'), cell('2')),
      );
    expect((await convert(wordml(body, head))).text).toBe(
      '# III. Pears\n\n- IV. Plums\n\n| North | 1 |\n| --- | --- |\n| North | 2 |',
    );
  });

  test('has its changes accepted, and its notes, comments and footer set apart', async () => {
    const body =
      paragraph(
        annotation('Deletion', '<w:r><w:delText>12</w:delText></w:r>') +
          annotation('Insertion', run('15')) +
          `<w:r><w:footnote>${paragraph('Net.')}</w:footnote></w:r><w:r>${annotation('Comment', paragraph('Sure?'))}</w:r>`,
      ) + `<w:sectPr><w:ftr w:type="odd">${paragraph('Draft')}</w:ftr></w:sectPr>`;
    expect((await convert(wordml(body))).text).toBe(
      '15[^1][^c1]\n\n> Footer: Draft\n\n[^1]: Net.\n\n[^c1]: Comment by Audit: Sure?',
    );
  });

  test('says so when it is cut short', async () => {
    const { warnings } = await convert(wordml(paragraph('Pears')).slice(0, -30));
    expect(warnings).toEqual([expect.stringContaining('cut short')]);
  });
});

describe('flat OpenDocument', () => {
  const fodt = (text) =>
    `<?xml version="1.0"?><office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
    office:mimetype="application/vnd.oasis.opendocument.text"><office:body><office:text>${text}</office:text></office:body></office:document>`;

  test('leaves out the deleted text that it keeps in place', async () => {
    const [start, end] = ['start', 'end'].map((side) => `<text:change-${side} text:change-id="a"/>`);
    const changes =
      '<text:tracked-changes><text:changed-region text:id="a"><text:deletion/></text:changed-region></text:tracked-changes>';
    const text = `${changes}<text:p>Pay ${start}12</text:p><text:p>or 13</text:p><text:p><text:span>or ${end}15</text:span> now</text:p><text:p>End</text:p>`;
    expect((await convert(fodt(text))).text).toBe('Pay 15 now\n\nEnd');
  });

  test('has its formulas', async () => {
    const formula =
      '<draw:frame><draw:object><math><mfrac><mi>a</mi><mi>b</mi></mfrac></math></draw:object></draw:frame>';
    expect((await convert(fodt(`<text:p>Take ${formula}.</text:p>`))).text).toBe('Take $\\frac{a}{b}$.');
  });
});
