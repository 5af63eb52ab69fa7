import { readFile } from 'node:fs/promises';
import CFB from 'cfb';
import { decryptWorkbookStream } from '../../../containers/encryption/xls.js';
import type { ReadContext } from '../../../types.js';
import { encryptedDocument } from '../../office/encrypted.js';
import { SUMMARY_STREAM, summaryMetadata } from '../../office/metadata.js';
import { byteProgress } from '../progress.js';
import { Workbook, type Sheet } from '../workbook.js';
import { cellReader } from './cells.js';
import { readChart } from './chart.js';
import { readGlobals, type Globals } from './globals.js';
import { readXmlWorkbook } from './read-xml-workbook.js';
import { RECORD, substream, type BiffRecord } from './records.js';
import { SheetFeatures } from './sheet-features.js';

const CHART_SUBSTREAM = 0x20;
const DAMAGED = 'the workbook is damaged or cut short';

function openContainer(file: Buffer): CFB.CFB$Container {
  try {
    return CFB.parse(file);
  } catch (cause) {
    throw new Error(DAMAGED, { cause });
  }
}

function workbookStream(file: Buffer, workbook: Workbook): Buffer {
  // Some report writers save the records with no container around them.
  if (file[0] === RECORD.bof % 256) return file;
  const container = openContainer(file);
  const has = (name: RegExp): boolean => container.FileIndex.some((entry) => name.test(entry.name));
  if (has(/^EncryptedPackage$/)) throw encryptedDocument();
  if (has(/^MBD[\dA-F]{8}$/)) workbook.warnings.add('A file embedded in the workbook was left out.');
  if (has(/^_VBA_PROJECT_CUR$/)) workbook.warnings.add("The workbook's macros were left out.");
  workbook.metadata = summaryMetadata(Buffer.from(CFB.find(container, `/${SUMMARY_STREAM}`)?.content ?? []));
  const content = (CFB.find(container, '/Workbook') ?? CFB.find(container, '/Book'))?.content;
  if (!content) throw new Error('the file holds no workbook');
  return Buffer.isBuffer(content) ? content : Buffer.from(content);
}

function recordReader(sheet: Sheet, workbook: Workbook, globals: Globals): (record: BiffRecord) => void {
  const readCells = cellReader(sheet, globals);
  const features = new SheetFeatures(sheet, workbook, globals.charset, globals.pictures);
  // A chart keeps copies of its values in cell records, which must not land on the sheet.
  let chart: BiffRecord[] | undefined;
  const readFeature = (record: BiffRecord): void => {
    if (!chart) return features.read(record);
    if (record.type !== RECORD.eof) return void chart.push(record);
    const records = chart;
    chart = undefined;
    const { drawing, isWhole } = readChart(records, globals);
    sheet.drawings.push(drawing);
    if (!isWhole) workbook.warnLeftOut('Some chart data', sheet);
  };
  return (record) => {
    if (record.type === RECORD.bof && record.data[2] === CHART_SUBSTREAM) chart = [];
    if (!chart) readCells(record);
    try {
      readFeature(record);
    } catch {
      workbook.warnLeftOut('A damaged link, note or drawing', sheet);
    }
  };
}

/** In any encoding, with or without a byte-order mark. */
const isMarkup = (file: Buffer): boolean => /^[\s\0\xbb\xbf\xef\xfe\xff]*</.test(file.toString('latin1', 0, 1024));

/** Reads the binary workbooks of Excel 5 to 2003, and the XML ones of Excel 2003. */
export async function readXls(context: ReadContext): Promise<Workbook> {
  const file = await readFile(context.path);
  if (isMarkup(file)) return readXmlWorkbook(file);
  const workbook = new Workbook();
  try {
    const stream = decryptWorkbookStream(workbookStream(file, workbook), context.options.password);
    const globals = readGlobals(stream);
    if (globals.sheets.length === 0) throw new Error('the file holds no sheets');
    const advance = byteProgress(context, stream.length);
    for (const { name, start, hidden } of globals.sheets) {
      const sheet = workbook.addSheet(name);
      sheet.hidden = hidden;
      const read = recordReader(sheet, workbook, globals);
      for (const record of substream(stream, start)) {
        read(record);
        advance(record.data.length);
      }
    }
  } catch (error) {
    const isOverrun = error instanceof RangeError || error instanceof TypeError;
    throw isOverrun ? new Error(DAMAGED, { cause: error }) : error;
  }
  return workbook;
}
