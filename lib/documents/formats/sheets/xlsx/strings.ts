import type { ZipMember } from '../../../containers/zip-archive.js';
import type { Marks } from '../../../model/index.js';
import { isOn } from '../../office/markup.js';
import { cellFont, type CellFont, type CellText, type Run } from '../cell-font.js';
import { attribute, streamXml, type XmlHandler } from '../xml-stream.js';

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescapeString(text: string): string {
  const plain = text.includes('_x')
    ? text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;
  return plain.includes('\r') ? plain.replace(/\r\n?/g, '\n') : plain;
}

const SCRIPTS: Record<string, Marks['script']> = { superscript: 'sup', subscript: 'sub' };

/** Reads the children of a `font` or of a run's `rPr`. */
export class FontReader {
  private found: Parameters<typeof cellFont>[0] = {};

  read(name: string, value: () => string | undefined): void {
    if (name === 'strike') this.found.strike = isOn(value() ?? '1');
    else if (name === 'vertAlign') this.found.script = SCRIPTS[value() ?? ''];
    else if (name === 'rFont' || name === 'name') this.found.font = value();
  }

  take(): CellFont {
    const font = cellFont(this.found);
    this.found = {};
    return font;
  }
}

/** Gathers the runs of a string, leaving out the phonetic guide that Japanese input stores with it. */
export class RichText implements XmlHandler {
  private joined = '';
  /** Only for a string in which some run has a font. */
  private runs: Run[] | undefined;
  private font: CellFont | undefined;
  private readonly fonts = new FontReader();
  private inText = false;
  private inGuide = false;

  open(name: string, attributes: string): void {
    if (name === 't') this.inText = !this.inGuide;
    else if (name === 'rPh') this.inGuide = true;
    else if (name === 'rPr') this.endRun();
    else this.fonts.read(name, () => attribute(attributes, 'val'));
  }

  text(text: string): void {
    if (this.inText) this.joined += text;
  }

  close(name: string): void {
    if (name === 't') this.inText = false;
    else if (name === 'rPh') this.inGuide = false;
    else if (name === 'rPr') this.font = this.fonts.take();
    else if (name === 'r' && this.font) this.endRun();
  }

  take(): CellText {
    if (this.runs) this.endRun();
    const text = this.runs?.length ? this.runs : unescapeString(this.joined);
    this.joined = '';
    this.runs = undefined;
    return text;
  }

  private endRun(): void {
    this.runs ??= [];
    if (this.joined) this.runs.push({ text: unescapeString(this.joined), font: this.font });
    [this.joined, this.font] = ['', undefined];
  }
}

export async function readSharedStrings(
  part: ZipMember | undefined,
  onBytes: (count: number) => void,
): Promise<CellText[]> {
  const strings: CellText[] = [];
  const runs = new RichText();
  const handler: XmlHandler = {
    open: (name, attributes) => runs.open(name, attributes),
    text: (text) => runs.text(text),
    close: (name) => (name === 'si' ? strings.push(runs.take()) : runs.close(name)),
  };
  if (part) await streamXml(part, handler, onBytes);
  return strings;
}
