import { inFont, setApart, symbolCharacter, type Block, type Span } from '../../../model/index.js';
import { Cursor } from '../../office/cursor.js';
import { WARNINGS, type Margins } from '../../office/margins.js';
import type { Fields } from '../fields.js';
import { Flow, type CellEdge } from '../flow.js';
import { nextNumber, type List } from '../list-numbers.js';
import { shiftOf } from '../shift.js';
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
const DROP_CAPITAL_KIND = 0x7;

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

  private add(text: string, properties: Properties, kind?: Span['kind']): void {
    const { fields } = this;
    if (!fields.shows(text)) return fields.instruct(text);
    const { hidden, bold, italic, strike, doubleStrike, script, rise, size } = properties;
    const marks = {
      bold: isOn(bold),
      italic: isOn(italic),
      strike: isOn(strike) || isOn(doubleStrike),
      script: SCRIPTS[numberOf(script)],
    };
    const shifted = shiftOf((numberOf(rise) << 16) >> 16, numberOf(size));
    if (!isOn(hidden)) this.flow.spans.push({ ...marks, shifted, link: fields.link, kind, text });
    else if (text.trim()) this.context.margins.warnings.add(WARNINGS.hiddenText);
  }

  private control(code: number, position: number, properties: Properties): void {
    if (isOn(properties.embedded)) this.context.margins.warnings.add(WARNINGS.embeddedObject);
    if (code === MARK.begin) this.fields.begin();
    else if (code === MARK.separate) this.fields.separate();
    else if (code === MARK.end) for (const { text, kind } of this.fields.end()) this.add(text, {}, kind);
    else if (code === MARK.object) this.object(properties);
    else if (code === MARK.page) this.flow.endParagraph(this.context.formatting.paragraph(position).role, false);
    else if (code === MARK.paragraph || code === MARK.cell) this.endParagraph(position, code === MARK.cell);
    else this.add(CHARACTERS[code] ?? '', properties);
  }

  private object({ formData, dataOffset }: Properties): void {
    const { file } = this.context;
    this.fields.fill();
    if (isOn(formData)) this.flow.spans.push({ text: formValue(file, numberOf(dataOffset)) });
    else if (this.fields.isShowing) this.flow.spans.push(...setApart(inlinePicture(file, numberOf(dataOffset))));
  }

  private endParagraph(position: number, endsCell: boolean): void {
    const { flow } = this;
    const { role, properties } = this.context.formatting.paragraph(position);
    if (isOn(properties.innerRowEnd)) return flow.endInnerRow();
    if (isOn(properties.innerCellEnd)) return flow.endInnerCell();
    if (endsCell && isOn(properties.rowEnd)) return flow.endRow(cellEdges(properties.cells));
    if (!endsCell && numberOf(properties.dropCapital) & DROP_CAPITAL_KIND) return flow.endDropCapital();
    const list = this.context.lists[numberOf(properties.list) - 1];
    flow.endParagraph(
      { ...role, list: list && nextNumber(list, numberOf(properties.listLevel)) },
      endsCell || isOn(properties.inTable),
    );
    if (endsCell) flow.endCell();
  }
}
