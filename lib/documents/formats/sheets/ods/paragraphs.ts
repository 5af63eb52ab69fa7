import { attribute, type XmlHandler } from '../xml-stream.js';

/** More spaces in a row than this only push text about. */
const MAX_SPACES = 100;

/** Collects the text of the OpenDocument paragraphs in one cell, note or shape. */
export class Paragraphs implements XmlHandler {
  readonly lines: string[] = [];
  readonly links: string[] = [];
  private line = '';
  private depth = 0;

  open(name: string, attributes: string): void {
    if (name === 'p' || name === 'h') this.depth++;
    else if (name === 's')
      this.line += ' '.repeat(Math.max(1, Math.min(Number(attribute(attributes, 'c')) || 1, MAX_SPACES)));
    else if (name === 'tab') this.line += '\t';
    else if (name === 'line-break') this.line += '\n';
    else if (name === 'a') this.links.push(attribute(attributes, 'href') ?? '');
  }

  text(text: string): void {
    if (this.depth > 0) this.line += text;
  }

  close(name: string): void {
    if (name === 'p' || name === 'h') {
      this.depth--;
      this.lines.push(this.line);
      this.line = '';
    }
  }

  get joined(): string {
    return this.lines.join('\n');
  }
}
