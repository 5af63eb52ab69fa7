import type { ZipArchive } from '../../../containers/zip-archive.js';
import type { Block } from '../../../model/index.js';
import { decodeText } from '../../../text/decode.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { readRtf } from '../rtf/read-rtf.js';

async function fromHtml(html: string): Promise<Block[]> {
  const { htmlToBlocks } = await import('../../html/html-to-blocks.js');
  return htmlToBlocks(html, { scripts: false, findPicture: () => undefined }).blocks;
}

/** An `altChunk`: a file that Word merges in on opening. Web exporters put the whole document in one. */
export async function importedBlocks(archive: ZipArchive, part: string): Promise<Block[] | undefined> {
  const bytes = await archive.bytes(part);
  if (!bytes || bytes.toString('latin1', 0, 2) === 'PK') return undefined;
  const start = bytes.toString('latin1', 0, 1024);
  if (start.startsWith('{\\rtf')) return readRtf(bytes).blocks;
  if (/^MIME-Version:/im.test(start)) {
    const { default: PostalMime } = await import('postal-mime');
    const { html } = await PostalMime.parse(bytes);
    return html === undefined ? undefined : fromHtml(html);
  }
  const { text } = decodeText(bytes);
  return /\.txt$/i.test(part)
    ? text.split(/\r?\n/).flatMap((line) => paragraphBlocks([{ text: line }]))
    : fromHtml(text);
}
