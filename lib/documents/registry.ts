import type { ContainerContext, Reader, ReaderTable } from './types.js';

/** What a file is, as far as choosing a reader goes. */
export type Format =
  | 'pdf'
  | 'image'
  | 'doc'
  | 'docx'
  | 'rtf'
  | 'odt'
  | 'ppt'
  | 'pptx'
  | 'odp'
  | 'xls'
  | 'xlsx'
  | 'ods'
  | 'csv'
  | 'html'
  | 'epub'
  | 'eml'
  | 'msg'
  | 'zip'
  | 'text'
  | 'markdown'
  | 'transcript';

type Family = () => Promise<{ readers: ReaderTable<ContainerContext> }>;

const word: Family = () => import('./formats/word/readers.js');
const slides: Family = () => import('./formats/slides/readers.js');
const sheets: Family = () => import('./formats/sheets/readers.js');
const mail: Family = () => import('./mail/readers.js');

/** Each family of readers loads when its first file arrives. */
const FAMILY_BY_FORMAT: Record<Format, Family> = {
  pdf: () => import('./formats/pdf/readers.js'),
  image: () => import('./ocr/readers.js'),
  doc: word,
  docx: word,
  rtf: word,
  odt: word,
  ppt: slides,
  pptx: slides,
  odp: slides,
  xls: sheets,
  xlsx: sheets,
  ods: sheets,
  csv: sheets,
  html: () => import('./html/readers.js'),
  epub: () => import('./epub/readers.js'),
  eml: mail,
  msg: mail,
  zip: () => import('./archive/readers.js'),
  text: () => import('./text/readers.js'),
  markdown: () => import('./formats/written/readers.js'),
  transcript: () => import('./formats/written/readers.js'),
};

export async function readersFor(format: Format): Promise<Reader<ContainerContext>[]> {
  return (await FAMILY_BY_FORMAT[format]()).readers[format] ?? [];
}
