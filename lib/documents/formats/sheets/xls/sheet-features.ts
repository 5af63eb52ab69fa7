import { paragraph, plainText } from '../../../model/index.js';
import type { PictureStore } from '../../office/art-pictures.js';
import { ART, artSpans, recordsIn, type ArtRecord } from '../../office/office-art.js';
import type { Area } from '../address.js';
import { addExcelMarginText } from '../margin-text.js';
import type { Sheet, Workbook } from '../workbook.js';
import { hyperlinkTarget } from './hyperlink.js';
import { RECORD, StringReader, type BiffRecord } from './records.js';

const OBJECT = { textBox: 0x06, checkBox: 0x0b, radioButton: 0x0c, note: 0x19 };
const HIDDEN_ROW = 0x20;
/** Before Excel 97, a long note goes on in records that give this as their row. */
const NOTE_CONTINUED = 0xffff;

/** OfficeArtClientAnchorSheet: each edge is a column or a row, and then an offset into it. */
function areaOf(shape: ArtRecord): Area | undefined {
  const anchor = recordsIn(shape, ART.anchor)[0]?.data;
  const edge = (at: number): number => anchor!.readUInt16LE(at);
  return anchor && anchor.length >= 16 ? { left: edge(2), top: edge(6), right: edge(10), bottom: edge(14) } : undefined;
}

/** Reads what a sheet holds besides its cells and charts. */
export class SheetFeatures {
  private object = { kind: 0, id: 0 };
  private readonly noteTexts = new Map<number, string>();

  constructor(
    private readonly sheet: Sheet,
    private readonly workbook: Workbook,
    private readonly charset: string | undefined,
    private readonly pictures: PictureStore,
  ) {}

  read(record: BiffRecord): void {
    const { sheet } = this;
    const { type, data } = record;
    const word = (at: number): number => data.readUInt16LE(at);
    switch (type) {
      case RECORD.row:
        if (data[12]! & HIDDEN_ROW) sheet.hiddenRows.add(word(0));
        break;
      case RECORD.colInfo:
        if (data[8]! & 1) sheet.hideColumns(word(0), word(2));
        break;
      case RECORD.mergeCells:
        for (let at = 2; at + 8 <= data.length; at += 8) {
          sheet.merge({ top: word(at), bottom: word(at + 2), left: word(at + 4), right: word(at + 6) });
        }
        break;
      case RECORD.hLink:
        return sheet.links.set(word(0), word(4), hyperlinkTarget(data));
      case RECORD.header:
      case RECORD.footer:
        if (data.length > 0)
          addExcelMarginText(sheet, new StringReader(record, 0, this.charset).string(this.charset ? 1 : 2));
        break;
      case RECORD.msoDrawing:
        return this.addArt(data);
      case RECORD.obj:
        return this.openObject(word(4), word(6));
      case RECORD.txo:
        if (word(10) > 0) this.addObjectText(new StringReader(record, data.length).characters(word(10)));
        break;
      case RECORD.note:
        return this.addNote(record, word(0), word(2));
    }
  }

  /** Pictures and WordArt. */
  private addArt(data: Buffer): void {
    const shapes = recordsIn({ type: ART.group, instance: 0, isContainer: true, data }, ART.shape);
    for (const shape of shapes) {
      const [span] = artSpans(shape, this.pictures);
      if (span)
        this.sheet.drawings.push(span.picture ? { picture: span, over: areaOf(shape) } : { blocks: paragraph([span]) });
    }
  }

  private openObject(kind: number, id: number): void {
    this.object = { kind, id };
    if (kind === OBJECT.checkBox || kind === OBJECT.radioButton) {
      this.workbook.warnLeftOut('The state of a form control', this.sheet);
    } else if (this.charset && kind === OBJECT.textBox) this.workbook.warnLeftOut('An Excel 95 text box', this.sheet);
  }

  private addObjectText(text: string): void {
    if (this.object.kind === OBJECT.note) this.noteTexts.set(this.object.id, text);
    else this.sheet.drawings.push({ blocks: paragraph(text) });
  }

  private addNote(record: BiffRecord, row: number, column: number): void {
    const { comments } = this.sheet;
    if (!this.charset) {
      const text = this.noteTexts.get(record.data.readUInt16LE(6));
      if (text) comments.push({ row, column, text, author: new StringReader(record, 8).string(2).trim() });
      return;
    }
    const text = new StringReader(record, 4, this.charset).string(2);
    if (row === NOTE_CONTINUED && comments.length > 0) comments.at(-1)!.text = plainText(comments.at(-1)!.text) + text;
    else comments.push({ row, column, text });
  }
}
