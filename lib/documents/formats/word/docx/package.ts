import { isAscii } from 'node:buffer';
import { DOCUMENT_LIMITS } from '../../../../limits.js';
import { mainPartOf, relationshipsOf, targetOfType } from '../../../containers/office-package.js';
import { xmlEncoding, type ZipArchive } from '../../../containers/zip-archive.js';
import { mustFit } from '../../../nesting-budget.js';

export interface WordPackage {
  archive: ZipArchive;
  mainPart: string;
  mainXml: string;
  /** The part that the main part relates to in this way, such as `styles`. */
  partOf: (type: string) => string | undefined;
}

export function decodeXml(bytes: Buffer = Buffer.alloc(0)): string {
  // Most parts are plain ASCII, which is many times faster to check than to decode.
  return isAscii(bytes) ? bytes.toString('latin1') : new TextDecoder(xmlEncoding(bytes)).decode(bytes);
}

export async function openWordPackage(archive: ZipArchive): Promise<WordPackage> {
  const mainPart = (await mainPartOf(archive)) ?? 'word/document.xml';
  mustFit(archive.member(mainPart)?.size ?? 0, DOCUMENT_LIMITS.fileBytes, 'bytes in the unpacked text of a document');
  const mainXml = decodeXml(await archive.bytes(mainPart));
  if (!/<(\w+:)?body[\s/>]/.test(mainXml)) throw new Error('the file has no document body');
  const relationships = await relationshipsOf(archive, mainPart);
  return { archive, mainPart, mainXml, partOf: (type) => targetOfType(relationships, type) };
}
