import type { ZipMember } from '../../../containers/zip-archive.js';
import { PLAIN_FONT, type CellFont } from '../cell-font.js';
import { formatsByStyle, type NumberFormat } from '../number-format.js';
import { attribute, streamXml, type XmlHandler } from '../xml-stream.js';
import { FontReader } from './strings.js';

/** By the number of a cell's style. */
export interface CellStyles {
  formatOf(style: number): NumberFormat;
  fontOf(style: number): CellFont;
  /** False for most workbooks, whose text cells then need no look at their style. */
  hasMarkedFonts: boolean;
}

export async function readStyles(part: ZipMember | undefined, date1904: boolean): Promise<CellStyles> {
  const formatIds: number[] = [];
  const [fonts, styleFonts, fontReader]: [CellFont[], number[], FontReader] = [[], [], new FontReader()];
  const customCodes = new Map<number, string>();
  // Named styles and conditional formats use the same element names in lists of their own.
  let list = '';
  const handler: XmlHandler = {
    open(name, attributes) {
      const id = (): number => Number(attribute(attributes, 'numFmtId') ?? 0);
      if (name === 'numFmts' || name === 'cellXfs' || name === 'fonts') list = name;
      else if (list === 'fonts') fontReader.read(name, () => attribute(attributes, 'val'));
      else if (name === 'xf' && list === 'cellXfs') {
        formatIds.push(id());
        styleFonts.push(Number(attribute(attributes, 'fontId') ?? 0));
      } else if (name === 'numFmt' && list === 'numFmts')
        customCodes.set(id(), attribute(attributes, 'formatCode') ?? '');
    },
    text: () => undefined,
    close(name) {
      if (name === list) list = '';
      else if (name === 'font' && list === 'fonts') fonts.push(fontReader.take());
    },
  };
  if (part) await streamXml(part, handler);
  const fontOf = (style: number): CellFont => fonts[styleFonts[style] ?? 0] ?? PLAIN_FONT;
  return {
    formatOf: formatsByStyle(formatIds, customCodes, date1904),
    fontOf,
    hasMarkedFonts: fonts.some((font) => font !== PLAIN_FONT),
  };
}
