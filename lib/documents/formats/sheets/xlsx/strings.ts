import type { ZipMember } from '../../../containers/zip-archive.js';
import { streamXml, type XmlHandler } from '../xml-stream.js';

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescapeString(text: string): string {
  const plain = text.includes('_x')
    ? text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;
  return plain.includes('\r') ? plain.replace(/\r\n?/g, '\n') : plain;
}

/** Joins the runs of a string, leaving out the phonetic guide that Japanese input stores with it. */
export class RichText implements XmlHandler {
  private joined = '';
  private inText = false;
  private inGuide = false;

  open(name: string): void {
    if (name === 't') this.inText = !this.inGuide;
    else if (name === 'rPh') this.inGuide = true;
  }

  text(text: string): void {
    if (this.inText) this.joined += text;
  }

  close(name: string): void {
    if (name === 't') this.inText = false;
    else if (name === 'rPh') this.inGuide = false;
  }

  take(): string {
    const text = unescapeString(this.joined);
    this.joined = '';
    return text;
  }
}

export async function readSharedStrings(
  part: ZipMember | undefined,
  onBytes: (count: number) => void,
): Promise<string[]> {
  const strings: string[] = [];
  const runs = new RichText();
  const handler: XmlHandler = {
    open: (name) => runs.open(name),
    text: (text) => runs.text(text),
    close: (name) => (name === 'si' ? strings.push(runs.take()) : runs.close(name)),
  };
  if (part) await streamXml(part, handler, onBytes);
  return strings;
}
