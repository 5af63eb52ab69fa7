// The smallest real files of each kind, for tests of the service rather than of a reader.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compoundOf, zipOf } from './containers.js';
import { makeTempDir, removeDir } from './processes.js';
import { makeRecording } from './recordings.js';

const OOXML = 'http://schemas.openxmlformats.org';

function officePackage(mainPart, mainType, parts) {
  return zipOf({
    '[Content_Types].xml': `<Types xmlns="${OOXML}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/${mainPart}" ContentType="application/vnd.openxmlformats-officedocument.${mainType}.main+xml"/></Types>`,
    '_rels/.rels': relationships([['officeDocument', mainPart]]),
    ...parts,
  });
}

function relationships(targets) {
  const items = targets.map(
    ([type, target], index) =>
      `<Relationship Id="r${index}" Type="${OOXML}/officeDocument/2006/relationships/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${OOXML}/package/2006/relationships">${items.join('')}</Relationships>`;
}

export function docxOf(...paragraphs) {
  const body = paragraphs.map((text) => `<w:p><w:r><w:t>${text}</w:t></w:r></w:p>`).join('');
  return officePackage('word/document.xml', 'wordprocessingml.document', {
    'word/document.xml': `<w:document xmlns:w="${OOXML}/wordprocessingml/2006/main"><w:body>${body}</w:body></w:document>`,
  });
}

/** From `{ sheetName: rows }`. */
export function xlsxOf(sheets) {
  const main = `xmlns="${OOXML}/spreadsheetml/2006/main"`;
  const cell = (value, at) =>
    typeof value === 'number'
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (values, index) =>
    `<row r="${index + 1}">${values.map((value, column) => cell(value, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const listed = names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`).join('');
  const worksheet = (rows) => `<worksheet ${main}><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`;
  return officePackage('xl/workbook.xml', 'spreadsheetml.sheet', {
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${OOXML}/officeDocument/2006/relationships"><sheets>${listed}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(
      names.map((_, index) => ['worksheet', `worksheets/sheet${index + 1}.xml`]),
    ),
    ...Object.fromEntries(names.map((name, index) => [`xl/worksheets/sheet${index + 1}.xml`, worksheet(sheets[name])])),
  });
}

/** One page for each text, with a line for each of its lines. */
export function pdfOf(...pages) {
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, page) => `${4 + 2 * page} 0 R`).join(' ')}] >>`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>',
    ...pages.flatMap((text, page) => {
      const content = `BT /F1 11 Tf 14 TL 72 700 Td ${text
        .split('\n')
        .map((line) => `(${line}) Tj T*`)
        .join(' ')} ET`;
      return [
        `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Resources << /Font << /F1 3 0 R >> >> /Contents ${5 + 2 * page} 0 R >>`,
        `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
      ];
    }),
  ];
  let pdf = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
    pdf += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return Buffer.from(
    `${pdf}${table}trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${pdf.length}\n%%EOF\n`,
  );
}

export async function pngOf(text) {
  const { createCanvas, GlobalFonts } = await import('@napi-rs/canvas');
  const { createRequire } = await import('node:module');
  GlobalFonts.registerFromPath(
    createRequire(import.meta.url).resolve('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf'),
    'Sample',
  );
  const canvas = createCanvas(900, 160);
  const pen = Object.assign(canvas.getContext('2d'), { fillStyle: 'white', font: '40px Sample' });
  pen.fillRect(0, 0, 900, 160);
  Object.assign(pen, { fillStyle: 'black' }).fillText(text, 30, 90);
  return canvas.encode('png');
}

export async function recordingOf(extension, options) {
  const dir = await makeTempDir();
  try {
    return await readFile(await makeRecording(join(dir, `recording${extension}`), options));
  } finally {
    await removeDir(dir);
  }
}

/** The container in which Office saves a file that has a password. */
export const encryptedWorkbook = () =>
  compoundOf({ EncryptionInfo: opaqueBytes(200), EncryptedPackage: opaqueBytes(5000) });

/** Bytes that are no known type, and differ along their length so that a misplaced block shows. */
export function opaqueBytes(size, seed = 1) {
  const words = new Uint32Array(Math.ceil(size / 4));
  for (let index = 0; index < words.length; index++) words[index] = Math.imul(index + seed, 2654435761) & 0x1f07ff03;
  return Buffer.from(words.buffer, 0, size);
}
