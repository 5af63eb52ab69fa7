import type { Block } from '../../office/blocks.js';
import { Cursor } from '../../office/cursor.js';
import { setApart, type Span } from '../../office/inline.js';
import { WARNINGS, type Margins } from '../../office/margins.js';
import { inFont, symbolCharacter } from '../../../model/symbol-fonts.js';
import type { Fields } from '../fields.js';
import { Flow, type CellEdge } from '../flow.js';
import { nextNumber, type List } from '../list-numbers.js';
import type { DocFile } from './file.js';
import { isOn, numberOf, type Formatting, type Properties } from './formatting.js';
import { formValue, inlinePicture } from './objects.js';

export interface DocContext {
  file: DocFile;
  formatting: Formatting;
  lists: List[];
  margins: Margins;
  /** What to add at the position of a note's mark or a drawing's anchor. */
  anchors: Map<number, (flow: Flow) => void>;
}

const MARK = { object: 0x01, cell: 0x07, page: 0x0c, paragraph: 0x0d, begin: 0x13, separate: 0x14, end: 0x15 };
const CHARACTERS: Record<number, string> = { 0x09: '\t', 0x0b: '\n', 0x0e: '\n', 0x1e: '-' };
const SCRIPTS: Span['script'][] = [undefined, 'sup', 'sub'];
const CELL_BYTES = 20;

/** TDefTableOperand: the count, the edges, then each cell's flags. */
function cellEdges(definition: Buffer = Buffer.alloc(0)): CellEdge[] {
  const cursor = new Cursor(definition);
  const edges = Array.from({ length: cursor.read(1) + 1 }, () => (cursor.read(2) << 16) >> 16);
  return edges.slice(1).map((right) => {
    const flags = numberOf(cursor.bytes(CELL_BYTES));
    return { right, covered: ((flags >> 5) & 0x3) === 1 ? 'above' : flags & 0x2 ? 'left' : undefined };
  });
}

/** Reads one stretch of the text, in which control characters mark paragraphs, cells, fields and objects. */
export class StoryReader {
  private readonly flow = new Flow();

  constructor(
    private readonly context: DocContext,
    private readonly fields: Fields,
  ) {}

  read(start: number, end: number): Block[] {
    const { file, formatting, anchors } = this.context;
    const last = Math.min(end, file.text.length);
    for (let position = start; position < last;) {
      const { properties, end: runEnd } = formatting.run(position);
      const run = file.text.slice(position, Math.min(runEnd, last));
      for (const { 0: text, index } of isOn(properties.deleted)
        ? run.matchAll(/\cG/g)
        : run.matchAll(/[ -\uffff]+|[^]/g)) {
        const anchor = anchors.get(position + index);
        // Taken out first, so that a note cannot lead back to itself.
        anchors.delete(position + index);
        anchor?.(this.flow);
        if (text >= ' ') this.add(this.shown(text, properties), properties);
        else this.control(text.charCodeAt(0), position + index, properties);
      }
      position += run.length;
    }
    this.flow.endParagraph({}, false);
    return this.flow.finish();
  }

  private shown(text: string, { symbol, font }: Properties): string {
    const { fonts } = this.context.formatting;
    if (!symbol) return inFont(text, font && fonts[numberOf(font)]);
    return symbolCharacter(fonts[numberOf(symbol) & 0xffff] ?? '', numberOf(symbol) >>> 16).repeat(text.length);
  }

  private add(text: string, { hidden, bold, italic, strike, script }: Properties): void {
    const { fields } = this;
    if (!fields.isShowing) return fields.instruct(text);
    const style = { bold: isOn(bold), italic: isOn(italic), strike: isOn(strike), script: SCRIPTS[numberOf(script)] };
    if (!isOn(hidden)) this.flow.spans.push({ ...style, link: fields.link, text });
    else if (text.trim()) this.context.margins.warnings.add(WARNINGS.hiddenText);
  }

  private control(code: number, position: number, properties: Properties): void {
    if (isOn(properties.embedded)) this.context.margins.warnings.add(WARNINGS.embeddedObject);
    if (code === MARK.begin) this.fields.begin();
    else if (code === MARK.separate) this.fields.separate();
    else if (code === MARK.end) this.add(this.fields.end(), {});
    else if (code === MARK.object) this.object(properties);
    else if (code === MARK.page) this.flow.endParagraph(this.context.formatting.paragraph(position).role, false);
    else if (code === MARK.paragraph || code === MARK.cell) this.endParagraph(position, code === MARK.cell);
    else this.add(CHARACTERS[code] ?? '', properties);
  }

  private object({ formData, dataOffset }: Properties): void {
    const { file } = this.context;
    if (isOn(formData)) this.flow.spans.push({ text: formValue(file, numberOf(dataOffset)) });
    else if (this.fields.isShowing) this.flow.spans.push(...setApart(inlinePicture(file, numberOf(dataOffset))));
  }

  private endParagraph(position: number, endsCell: boolean): void {
    const { flow } = this;
    const { role, properties } = this.context.formatting.paragraph(position);
    if (isOn(properties.innerRowEnd)) return flow.endInnerRow();
    if (isOn(properties.innerCellEnd)) return flow.endInnerCell();
    if (endsCell && isOn(properties.rowEnd)) return flow.endRow(cellEdges(properties.cells));
    const list = this.context.lists[numberOf(properties.list) - 1];
    flow.endParagraph(
      { ...role, list: list && nextNumber(list, numberOf(properties.listLevel)) },
      endsCell || isOn(properties.inTable),
    );
    if (endsCell) flow.endCell();
  }
}
