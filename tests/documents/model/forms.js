// The same things, said by formatting in every format that we read into marked text.
// scripts/fixtures/meaning.js makes the files; the forms that LibreOffice cannot write in full are written here.
import { zipOf } from '../../support/containers.js';
import { fixture } from '../office/harness.js';
import { docx, field, paragraph, run } from '../word/build-docx.js';

const saved = (name, ...extensions) =>
  extensions.map((extension) => [extension, fixture(`meaning/${name}.${extension}`)]);

export const TEXTS = ['docx', 'doc', 'rtf', 'odt', 'fodt', 'xml'];
export const DECKS = ['pptx', 'ppt', 'odp', 'fodp'];
export const BOOKS = ['xlsx', 'xls', 'ods', 'fods'];
export const PAGES = ['html', 'epub', 'eml'];
/** Each PDF twice, named by the engine that is to read it. */
export const PRINTS = ['text', 'deck', 'book'].flatMap((name) => [`pdfium.${name}.pdf`, `pdfjs.${name}.pdf`]);

const HTML = `<html><body><p>Cells 10<sup>6</sup></p><p>Water H<sub>2</sub>O</p><p>Pins <s>12</s>15</p>
<p>Dose 50 <font face="Symbol">m</font>g</p><p>Checked <span style="font-family: Wingdings">&#252;</span></p>
<p><a href="https://example.org/terms">Terms</a></p>
<ul><li><input type="checkbox" checked> Test the alarm</li><li><input type="checkbox"> Order gloves</li></ul>
<table><tr><th>Part</th><th>Photo</th></tr><tr><td>Valve</td><td><img alt="A valve" src="data:image/png;base64,iVBORw0KGgo="></td></tr></table>
</body></html>`;

const EPUB = zipOf({
  mimetype: 'application/epub+zip',
  'META-INF/container.xml': '<container><rootfile full-path="book.opf"/></container>',
  'book.opf': '<package><manifest><item id="a" href="a.html"/></manifest><spine><itemref idref="a"/></spine></package>',
  'a.html': HTML,
});

const excelRow = (label, value = '', attributes = '') =>
  `<Row><Cell ${attributes}><Data ss:Type="String">${label}</Data></Cell><Cell ${value.style ?? ''}><Data ss:Type="Number">${value.number ?? 1}</Data></Cell></Row>`;
const SPACE = 'urn:schemas-microsoft-com:office:spreadsheet';
const EXCEL_XML = `<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook xmlns="${SPACE}" xmlns:ss="${SPACE}">
<DocumentProperties><Title>Café stock</Title><Author>Stores</Author><Created>2031-03-04T09:30:00Z</Created></DocumentProperties>
<Styles><Style ss:ID="red"><NumberFormat ss:Format="0.00;[Red]0.00"/></Style><Style ss:ID="void"><Font ss:StrikeThrough="1"/></Style></Styles>
<Worksheet ss:Name="Stock"><Table>${[
  ...[
    'Cells 10<Sup>6</Sup>',
    'Water H<Sub>2</Sub>O',
    'Pins <S>12</S>15',
    'Dose 50 <Font Face="Symbol">m</Font>g',
    'Checked <Font Face="Wingdings">ü</Font>',
  ].map((label) => excelRow(label)),
  excelRow('Terms', '', 'ss:HRef="https://example.org/terms"'),
  excelRow('Result', { number: -460.25, style: 'ss:StyleID="red"' }),
  excelRow('Cancelled', { number: 99, style: 'ss:StyleID="void"' }),
  excelRow('=1+2', { number: -7 }),
].join('')}</Table></Worksheet></Workbook>`;

/** What only Word does: text moved by position, a drop capital in a frame, and fields that store no result. */
const wordBody = (dropCapital) =>
  paragraph(run('Seed 10') + run('3', '<w:position w:val="8"/><w:sz w:val="14"/>')) +
  paragraph(run('Nudged ') + run('line', '<w:position w:val="1"/>')) +
  paragraph(run('H', '<w:position w:val="-30"/><w:b/>'), `<w:framePr w:${dropCapital}="drop"/>`) +
  paragraph('arvest came') +
  paragraph(run('Length 40') + field('SYMBOL 177 \\f "Symbol"') + run('2')) +
  paragraph(run('Add ') + field('EQ \\f(3,4)') + run(' cup'));

const WORD_RTF = String.raw`{\rtf1\ansi Seed 10{\up8\fs14 3}\par Nudged {\up1 line}\par
\pard\dropcapli3\dropcapt1{\dn30\b H}\par\pard arvest came\par
Length 40{\field{\*\fldinst SYMBOL 177 \\f "Symbol"}{\fldrslt\fs20}}2\par Add {\field{\*\fldinst EQ \\f(3,4)}{\fldrslt}} cup\par}`;

export const FORMS = new Map([
  ...saved('text', ...TEXTS),
  ...saved('deck', ...DECKS),
  ...saved('book', ...BOOKS),
  ...PRINTS.map((form) => [form, fixture(form.replace(/^\w+\./, 'meaning/'))]),
  ['html', HTML],
  ['epub', EPUB],
  ['eml', `From: a@example.org\r\nSubject: Stock\r\nMIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n${HTML}`],
  ['xml.xls', EXCEL_XML],
  ['word.docx', docx(wordBody('dropCap'))],
  ['word.rtf', WORD_RTF],
  [
    'word.xml',
    `<?xml version="1.0"?><w:wordDocument xmlns:w="http://schemas.microsoft.com/office/word/2003/wordml"><w:body>${wordBody('drop-cap')}</w:body></w:wordDocument>`,
  ],
]);
