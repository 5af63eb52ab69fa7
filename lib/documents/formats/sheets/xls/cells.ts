import type { Inline } from '../../../model/index.js';
import { shownNumber, shownText, type CellText } from '../cell-font.js';
import { sharedString, type Sheet } from '../workbook.js';
import type { Globals } from './globals.js';
import { RECORD, StringReader, type BiffRecord } from './records.js';

const ERRORS = new Map([
  [0x00, '#NULL!'],
  [0x07, '#DIV/0!'],
  [0x0f, '#VALUE!'],
  [0x17, '#REF!'],
  [0x1d, '#NAME?'],
  [0x24, '#NUM!'],
]);
const RESULT = { boolean: 1, error: 2 };
const scratch = Buffer.alloc(8);

/** A number in 30 bits: an integer or the top of a double, perhaps times 100. */
function rkNumber(rk: number): number {
  scratch.writeInt32LE(rk & ~3, 4);
  const value = rk & 2 ? rk >> 2 : scratch.readDoubleLE(0);
  return rk & 1 ? value / 100 : value;
}

function booleanOrError(value: number, isError: boolean): string {
  return isError ? (ERRORS.get(value) ?? '#N/A') : value ? 'TRUE' : 'FALSE';
}

function numberIn(style: number, value: number, globals: Globals): Inline {
  return shownNumber(globals.formatOf(style)(value), globals.fontOf(style));
}

function cellText(record: BiffRecord, globals: Globals): Inline | undefined {
  const { type, data } = record;
  const shown = (value: number): Inline => numberIn(data.readUInt16LE(4), value, globals);
  const inOwnFont = (text: CellText): Inline => shownText(text, globals.fontOf(data.readUInt16LE(4)));
  switch (type) {
    case RECORD.labelSst:
      return inOwnFont(sharedString(globals.strings, data.readUInt32LE(6)));
    case RECORD.rk:
      return shown(rkNumber(data.readInt32LE(6)));
    case RECORD.number:
      return shown(data.readDoubleLE(6));
    case RECORD.label:
    case RECORD.rString:
      return inOwnFont(
        new StringReader(record, 6, globals.charset).richString(globals.fontAt, type === RECORD.rString),
      );
    case RECORD.boolErr:
      return booleanOrError(data[6]!, data[7] === 1);
    case RECORD.formula:
      if (data.readUInt16LE(12) !== 0xffff) return shown(data.readDoubleLE(6));
      return data[6] === RESULT.boolean || data[6] === RESULT.error
        ? booleanOrError(data[8]!, data[6] === RESULT.error)
        : '';
    default:
      return undefined;
  }
}

/** Returns a function that puts the cells of each record it is given into the sheet, and passes over other records. */
export function cellReader(sheet: Sheet, globals: Globals): (record: BiffRecord) => void {
  let [row, column, style] = [0, 0, 0];
  return (record) => {
    const { type, data } = record;
    if (type === RECORD.string) {
      // The text that a formula yields follows in a record of its own.
      sheet.setCell(
        row,
        column,
        shownText(new StringReader(record, 0, globals.charset).string(2), globals.fontOf(style)),
      );
    } else if (type === RECORD.mulRk) {
      [row, column] = [data.readUInt16LE(0), data.readUInt16LE(2)];
      for (let at = 4; at + 6 < data.length; at += 6) {
        sheet.setCell(row, column++, numberIn(data.readUInt16LE(at), rkNumber(data.readInt32LE(at + 2)), globals));
      }
    } else {
      const text = cellText(record, globals);
      if (text === undefined) return;
      [row, column, style] = [data.readUInt16LE(0), data.readUInt16LE(2), data.readUInt16LE(4)];
      sheet.setCell(row, column, text);
    }
  };
}
