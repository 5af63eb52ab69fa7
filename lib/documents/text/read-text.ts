import { readFile } from 'node:fs/promises';
import type { SourceFile } from '../types.js';
import { decodeText, type DecodedText } from './decode.js';

/** The file's text with every line end made `\n`. */
export async function readText({ path, contentType }: SourceFile): Promise<DecodedText> {
  const declared = /;\s*charset="?([\w.:-]+)/i.exec(contentType ?? '')?.[1];
  const result = decodeText(await readFile(path), declared);
  return { ...result, text: result.text.replace(/\r\n?/g, '\n') };
}
