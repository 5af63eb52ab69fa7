import { readDocument } from '#lib/documents/read-document.js';
import { columnName } from '#lib/documents/formats/sheets/address.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';

/** Gives a function that converts content as a file of that name. */
export function converter(filename) {
  const sourceOf = scratchFiles();
  return (content, options, settings) => readDocument(sourceOf(content, filename), options, settings);
}

/** A relationships part from `{ id: [type, target] }`. */
export function relationships(byId) {
  const entries = Object.entries(byId).map(([id, [type, target]]) => {
    const mode = type === 'hyperlink' ? 'TargetMode="External"' : '';
    return `<Relationship Id="${id}" Type="${TYPES}/${type}" Target="${target}" ${mode}/>`;
  });
  return `<Relationships>${entries.join('')}</Relationships>`;
}

function cell(value, address) {
  if (value === null) return '';
  if (typeof value === 'number') return `<c r="${address}"><v>${value}</v></c>`;
  if (typeof value === 'string') return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  return `<c r="${address}" ${value.attributes ?? ''}>${value.xml}</c>`;
}

/** The parts of a one-sheet workbook. A cell is a string, a number, null, or raw `{ attributes, xml }`. */
export function xlsxParts({ rows = [], data, after = '', settings = '', related = {}, parts = {} }) {
  const rowXml = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, columnName(column) + (at + 1))).join('')}</row>`;
  return {
    '_rels/.rels': relationships({ main: ['officeDocument', 'xl/workbook.xml'] }),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${TYPES}"><sheets><sheet name="Data" sheetId="1" r:id="data"/></sheets>${settings}</workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({
      data: ['worksheet', 'worksheets/sheet1.xml'],
      people: ['person', 'people.xml'],
    }),
    'xl/worksheets/sheet1.xml': `<worksheet xmlns="${MAIN}"><sheetData>${data ?? rows.map(rowXml).join('')}</sheetData>${after}</worksheet>`,
    'xl/worksheets/_rels/sheet1.xml.rels': relationships(related),
    ...parts,
  };
}

export const xlsxOf = (description) => zipOf(xlsxParts(description));

export const merged = (...areas) =>
  `<mergeCells>${areas.map((area) => `<mergeCell ref="${area}"/>`).join('')}</mergeCells>`;

/** A Markdown table from rows written as `a,b`. */
export function table(...rows) {
  const lines = rows.map((row) => `| ${row.split(',').join(' | ')} |`);
  return lines.toSpliced(1, 0, `|${' --- |'.repeat(rows[0].split(',').length)}`).join('\n');
}

export const dataSheet = (...blocks) => ['## Data', ...blocks].join('\n\n');
