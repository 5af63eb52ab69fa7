import type { Inline } from '../../../model/index.js';
import { shownText, type Run } from '../cell-font.js';
import { attribute, type XmlHandler } from '../xml-stream.js';
import type { Fonts } from './fonts.js';

/** More spaces in a row than this only push text about. */
const MAX_SPACES = 100;

/** Collects the text of the OpenDocument paragraphs in one cell, note or shape. */
export class Paragraphs implements XmlHandler {
  readonly links: string[] = [];
  count = 0;
  /** All of the text, with a line for each paragraph. */
  joined = '';
  /** The styles of the spans that are open from each position in `joined` on. */
  private readonly changes: { from: number; styles: (string | undefined)[] }[] = [];
  private depth = 0;

  open(name: string, attributes: string): void {
    if (name === 'p' || name === 'h') {
      if (this.count++ > 0) this.joined += '\n';
      this.depth++;
    } else if (name === 's') {
      this.joined += ' '.repeat(Math.max(1, Math.min(Number(attribute(attributes, 'c')) || 1, MAX_SPACES)));
    } else if (name === 'tab') this.joined += '\t';
    else if (name === 'line-break') this.joined += '\n';
    else if (name === 'a') this.links.push(attribute(attributes, 'href') ?? '');
    else if (name === 'span') this.restyle([...this.openStyles, attribute(attributes, 'style-name')]);
  }

  text(text: string): void {
    if (this.depth > 0) this.joined += text;
  }

  close(name: string): void {
    if (name === 'p' || name === 'h') this.depth--;
    else if (name === 'span') this.restyle(this.openStyles.slice(0, -1));
  }

  /** The text with its marks, in a cell of that style. */
  content(fonts: Fonts, cellStyle?: string): Inline {
    const { joined, changes } = this;
    if (changes.length === 0) return shownText(joined.trim(), fonts.of(cellStyle));
    const runs = changes.map(({ from, styles }, at): Run => ({
      text: joined.slice(from, changes[at + 1]?.from),
      font: fonts.of(cellStyle, ...styles),
    }));
    const content = shownText([{ text: joined.slice(0, changes[0]!.from) }, ...runs], fonts.of(cellStyle));
    return typeof content === 'string' ? content.trim() : content;
  }

  private get openStyles(): (string | undefined)[] {
    return this.changes.at(-1)?.styles ?? [];
  }

  private restyle(styles: (string | undefined)[]): void {
    this.changes.push({ from: this.joined.length, styles });
  }
}
