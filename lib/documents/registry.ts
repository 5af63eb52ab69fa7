import type { ContainerContext, Format, Reader } from './types.js';

type Family = () => Promise<{ readers: Partial<Record<Format, Reader<ContainerContext>[]>> }>;

const word: Family = () => import('./word/readers.js');
const slides: Family = () => import('./slides/readers.js');

/** Each family of readers loads when its first file arrives. */
const FAMILY_BY_FORMAT: Partial<Record<Format, Family>> = {
  pdf: () => import('./pdf/readers.js'),
  image: () => import('./ocr/readers.js'),
  doc: word,
  docx: word,
  rtf: word,
  odt: word,
  ppt: slides,
  pptx: slides,
  odp: slides,
  html: () => import('./html/readers.js'),
  text: () => import('./text/readers.js'),
};

export async function readersFor(format: Format): Promise<Reader<ContainerContext>[]> {
  return (await FAMILY_BY_FORMAT[format]?.())?.readers[format] ?? [];
}
