import { cellFont, PLAIN_FONT, type CellFont, type CellText, type Run } from '../cell-font.js';
import { attribute } from '../xml-stream.js';

type Look = Parameters<typeof cellFont>[0];

const LOOKS: Record<string, Look | undefined> = { S: { strike: true }, Sup: { script: 'sup' }, Sub: { script: 'sub' } };
const SCRIPTS: Record<string, Look['script']> = { Superscript: 'sup', Subscript: 'sub' };

/** From the `Font` of a style. */
export function styleFont(attributes: string): CellFont {
  const strike = attribute(attributes, 'StrikeThrough') === '1';
  return cellFont({
    strike,
    script: SCRIPTS[attribute(attributes, 'VerticalAlign') ?? ''],
    font: attribute(attributes, 'FontName'),
  });
}

/** The text of a `Data` element, whose runs are marked by elements borrowed from HTML. */
export class XmlRuns {
  private readonly runs: Run[] = [];
  private readonly looks: Look[] = [];

  open(name: string, attributes: string): void {
    const font = attribute(attributes, 'Face');
    this.looks.push({ ...this.looks.at(-1), ...LOOKS[name], ...(font && { font }) });
  }

  text(text: string): void {
    const look = this.looks.at(-1);
    this.runs.push({ text, font: look && cellFont(look) });
  }

  close(): void {
    this.looks.pop();
  }

  get plain(): string {
    return this.runs.map(({ text }) => text).join('');
  }

  /** Where there are runs, the cell's own font is only that of the first. */
  get content(): CellText {
    return this.runs.some(({ font }) => font)
      ? this.runs.map(({ text, font = PLAIN_FONT }) => ({ text, font }))
      : this.plain;
  }
}
