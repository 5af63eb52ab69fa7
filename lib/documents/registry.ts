// The one table of formats: how each is recognised, and which folder reads it. A folder loads with its first file.
import { envelopeKind, isAppleMail, isGzip, isNotebook, isTar, iworkFolder } from './detection/signatures.js';
import type { ContainerContext, Part, Reader, ReaderTable } from './types.js';

/** Office files are converted when they are uploaded: `word` and `slides` to Markdown or PDF, `sheets` to CSV. */
export type Family = 'word' | 'slides' | 'sheets';

export interface FormatRow {
  /** The folder's `readers.ts`. It has `readers`, or `unwrap` if the format is only a wrapping around another file. */
  load: () => Promise<object>;
  /** The usual one first. */
  extensions: string[];
  /** Text files have these extensions too: `.key` is also a private key. */
  hasSharedExtensions?: true;
  /** Where the extension does not give the right one. */
  mimeType?: string;
  family?: Family;
  /** Knows a binary file by its first bytes. */
  bytes?: (head: Buffer) => boolean;
  /** Knows an OLE compound file by a stream at its top level. */
  stream?: RegExp;
  /** Knows a zip file that declares no type by its main part, or by the names of all its members in lower case. */
  mainPart?: RegExp;
  members?: (names: string[]) => boolean;
  /** Knows a text file by its start, less any XML prolog, and the extension of its name. */
  opening?: (start: string, extension: string) => boolean;
  /** It is plain text to Cortex's routes, which hand it back as it is. */
  staysText?: true;
}

type Folder = FormatRow['load'];

const word: Folder = () => import('./formats/word/readers.js');
const slides: Folder = () => import('./formats/slides/readers.js');
const sheets: Folder = () => import('./formats/sheets/readers.js');
const iwork: Folder = () => import('./formats/iwork/readers.js');
const mail: Folder = () => import('./formats/mail/readers.js');
const archive: Folder = () => import('./formats/archive/readers.js');
const written: Folder = () => import('./formats/written/readers.js');
const pdf: Folder = () => import('./formats/pdf/readers.js');
const image: Folder = () => import('./ocr/readers.js');
const html: Folder = () => import('./formats/html/readers.js');
const epub: Folder = () => import('./formats/epub/readers.js');
const text: Folder = () => import('./formats/text/readers.js');
const notebook: Folder = () => import('./formats/notebook/readers.js');
const feed: Folder = () => import('./formats/feed/readers.js');
const subtitles: Folder = () => import('./formats/subtitles/readers.js');
const gzip: Folder = () => import('./formats/archive/gzip.js');
const signed: Folder = () => import('./formats/mail/signed.js');
const flatOffice: Folder = () => import('./formats/flat-office/unwrap.js');

const row = (load: Folder, extensions: string, more: Partial<FormatRow> = {}): FormatRow => ({
  load,
  extensions: extensions.split(' ').filter(Boolean),
  ...more,
});
const opensWith = (pattern: RegExp) => (start: string) => pattern.test(start);
const flatOpenDocument = (kind: string): FormatRow['opening'] =>
  opensWith(new RegExp(`^<(?:\\w+:)?document\\s[^>]*mimetype=["']application/vnd\\.oasis\\.opendocument\\.${kind}`));
const isIwork = (names: string[]): boolean => iworkFolder(names) !== undefined;
const hasSlides = (names: string[]): boolean => names.some((name) => /slide[\d-]*\.iwa$|\.apxl/.test(name));

/** Where several rows fit a file, the first is taken. */
// prettier-ignore
const FORMATS = {
  pdf: row(pdf, '.pdf'),
  image: row(image, ''),
  doc: row(word, '.doc .dot', { family: 'word', stream: /^WordDocument$/i }),
  docx: row(word, '.docx .docm .dotx .dotm', { family: 'word', mainPart: /word\/document\d*\.xml/ }),
  rtf: row(word, '.rtf', { family: 'word' }),
  odt: row(word, '.odt .ott', { family: 'word' }),
  wordml: row(word, '', { family: 'word', opening: opensWith(/^<(?:\w+:)?wordDocument\s/) }),
  flatopc: row(flatOffice, '', { family: 'word', opening: opensWith(/^<(?:\w+:)?package\s[^>]*\/office\/2006\/xmlPackage/) }),
  fodt: row(word, '.fodt', { family: 'word', opening: flatOpenDocument('text') }),
  ppt: row(slides, '.ppt .pps .pot', { family: 'slides', stream: /^PowerPoint Document$/i }),
  pptx: row(slides, '.pptx .pptm .ppsx .ppsm .potx .potm', { family: 'slides', mainPart: /ppt\/presentation\.xml/ }),
  odp: row(slides, '.odp .otp', { family: 'slides' }),
  fodp: row(slides, '.fodp', { family: 'slides', opening: flatOpenDocument('presentation') }),
  xls: row(sheets, '.xls .xlt', { family: 'sheets', stream: /^(?:Workbook|Book)$/i }),
  xlsx: row(sheets, '.xlsx .xlsm .xlsb .xltx .xltm', { family: 'sheets', mainPart: /xl\/workbook\.xml/ }),
  ods: row(sheets, '.ods .ots', { family: 'sheets' }),
  fods: row(sheets, '.fods', { family: 'sheets', opening: flatOpenDocument('spreadsheet') }),
  csv: row(sheets, '.csv .tsv'),
  pages: row(iwork, '.pages', { family: 'word', hasSharedExtensions: true, members: (names) => isIwork(names) && !hasSlides(names) }),
  keynote: row(iwork, '.key', { family: 'slides', hasSharedExtensions: true, members: isIwork }),
  numbers: row(iwork, '.numbers', { family: 'sheets', hasSharedExtensions: true, members: isIwork }),
  html: row(html, '.html .htm .xhtml'),
  epub: row(epub, '.epub', { mainPart: /meta-inf\/container\.xml/ }),
  eml: row(mail, '.eml .mbox .mht .mhtml'),
  emlx: row(mail, '.emlx', { opening: isAppleMail }),
  msg: row(mail, '.msg', { stream: /^__(?:substg1\.0_|properties_version1\.0)/ }),
  tnef: row(mail, '.dat', { mimeType: 'application/vnd.ms-tnef', hasSharedExtensions: true, bytes: (head) => head.toString('hex', 0, 4) === '789f3e22' }),
  signed: row(signed, '.p7m', { hasSharedExtensions: true, bytes: (head) => envelopeKind(head) !== undefined }),
  zip: row(archive, '.zip'),
  tar: row(archive, '.tar', { bytes: isTar }),
  gzip: row(gzip, '.gz', { bytes: isGzip }),
  notebook: row(notebook, '.ipynb', { staysText: true, opening: isNotebook }),
  feed: row(feed, '.rss .atom .rdf', { staysText: true, opening: opensWith(/^<(?:rss[\s>]|(?:\w+:)?feed\s[^>]*(?:w3\.org\/2005\/Atom|purl\.org\/atom)|rdf:RDF\s[^>]*purl\.org\/rss\/1\.0\/["'])/) }),
  subtitles: row(subtitles, '.srt .vtt', { staysText: true, opening: opensWith(/^(?:WEBVTT\b|(?:\d+[ \t]*[\r\n]+)?\d+:\d\d:\d\d(?:[,.]\d+)? *--> *\d)/) }),
  text: row(text, ''),
  // These two are never detected: they are what an outside converter or a transcriber has made.
  markdown: row(written, ''),
  transcript: row(written, ''),
};

/** What a file is, as far as choosing a reader goes. */
export type Format = keyof typeof FORMATS;

/** The file inside a wrapping, such as gzip's. */
export type Unwrap = (context: ContainerContext) => Promise<Part>;

export const rowOf = (format: Format): FormatRow => FORMATS[format];

export const familyOf = (format: Format | undefined): Family | undefined => format && rowOf(format).family;

export function findFormat(test: (row: FormatRow) => unknown): Format | undefined {
  return (Object.keys(FORMATS) as Format[]).find((format) => test(rowOf(format)));
}

interface FolderExports {
  readers?: ReaderTable<ContainerContext>;
  unwrap?: Unwrap;
}

const load = (format: Format): Promise<FolderExports> => rowOf(format).load();

/** The readers to try, in order. */
export async function readersFor(format: Format): Promise<Reader<ContainerContext>[]> {
  return (await load(format)).readers?.[format] ?? [];
}

export async function unwrapperFor(format: Format): Promise<Unwrap | undefined> {
  return (await load(format)).unwrap;
}
