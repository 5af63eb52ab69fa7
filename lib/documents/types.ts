import type { Block, Metadata, Place } from './model/index.js';
import type { Format } from './registry.js';
import type { WrittenBlock, WrittenPage } from './writers/blocks.js';

export type { Format, Metadata, Place, WrittenBlock, WrittenPage };

/** A file on local disk. The name and content type are hints; the bytes decide. */
export interface SourceFile {
  path: string;
  filename?: string;
  contentType?: string;
  /** What `detectType` said of it, if it has been asked. */
  type?: FileType;
}

export interface FileType {
  kind: 'document' | 'image' | 'media' | 'unknown';
  /** Set for documents, and for images that OCR can read. */
  format?: Format;
  /** A format that a plain text file is written in, such as a notebook. It is read so unless `tables` is `csv`. */
  dialect?: Format;
  /** With its dot, in lower case; empty when nothing is known. */
  extension: string;
  mimeType: string;
  /** For text, the name to serve in `Content-Type`. */
  charset?: string;
  /** Set when the container itself shows that the document is encrypted. */
  encrypted?: boolean;
}

export interface ConvertOptions {
  password?: string;
  /** Tesseract codes joined by `+`, such as `eng+deu`. */
  language?: string;
  ocr?: 'auto' | 'off' | 'force';
  /** Put `<!-- page N -->` before each page. */
  pageMarkers?: boolean;
  /** With `csv`, a workbook becomes CSV, each sheet led by `Sheet: <name>`, and a CSV file is only decoded. */
  tables?: 'markdown' | 'csv';
  /** Which field of the result is filled. `pages` has an entry for each page, slide or sheet, else one in all. */
  output?: 'text' | 'blocks' | 'chunks' | 'pages';
  /** The most that a chunk may hold, counted as `o200k_base`. */
  maxTokens?: number;
  /** `main` leaves out furniture: menus, banners, running headers and footers. */
  content?: 'all' | 'main';
  /** `text` keeps a link's words without its address. */
  links?: 'keep' | 'text';
  /** `link` writes embedded pictures into `pictureFolder` and links to them. */
  pictures?: 'mark' | 'link';
  pictureFolder?: string;
  /** What goes before a picture's name to make its address. Without it, `linkPictures` must give them addresses. */
  pictureBase?: string;
  /** The most tokens that an address given by `linkPictures` will take, for which chunks leave room. */
  pictureLinkTokens?: number;
}

export interface Chunk extends Place {
  text: string;
  tokens: number;
  /** The headings above it, outermost first. */
  headings: string[];
}

/** A file in `pictureFolder`. */
export interface PictureFile {
  name: string;
  mimeType: string;
  size: number;
}

/** A file as its reader understood it. */
export interface Reading {
  blocks: Block[];
  format: Format;
  /** The reader or readers that produced the text. */
  reader: string;
  /** A sentence for each thing that was left out or is in doubt. */
  warnings: string[];
  metadata: Metadata;
  /** Set by the reader of a workbook when `tables: 'csv'` has made it give one table a sheet. */
  isForCsv?: boolean;
}

export interface Conversion extends Omit<Reading, 'blocks' | 'isForCsv'> {
  /** Empty when another output was asked for. */
  text: string;
  blocks?: WrittenBlock[];
  chunks?: Chunk[];
  pages?: WrittenPage[];
  pictures?: PictureFile[];
}

export interface ReadContext extends SourceFile {
  format: Format;
  options: ConvertOptions;
  /** False when native readers are switched off; for a reader that combines several engines. */
  nativeReaders: boolean;
  /** Long readers call this as they go: it feeds progress and tells the pool that the job is alive. */
  progress(done: number, total: number): void;
}

export interface BlockResult {
  blocks: Block[];
  warnings?: string[];
  metadata?: Metadata;
  isForCsv?: boolean;
  /** Replaces the reader's own name when several engines took part. */
  reader?: string;
}

export interface Reader<Context = ReadContext> {
  name: string;
  /** Needs a prebuilt binary that may be missing, and is skipped when native readers are switched off. */
  native: boolean;
  /** Throws to give way to the next reader; `document_encrypted`, `limit_exceeded` and `invalid_parameter` are final. */
  read(context: Context): Promise<BlockResult>;
}

/** For each format, the readers to try in order. */
export type ReaderTable<Context = ReadContext> = Partial<Record<Format, Reader<Context>[]>>;

/** A file inside another: a member of an archive or an attachment. */
export interface Part {
  /** Shown to the reader and used as a hint, but never as a path. */
  name: string;
  contentType?: string;
  /** Zero if it is only known once the part is unpacked. */
  size: number;
  open(): AsyncIterable<Uint8Array> | Uint8Array;
}

/** What readers of archives and mail get, so that the files inside go through the same pipeline. */
export interface ContainerContext extends ReadContext {
  /** Empty for the outermost file; further in, the names that lead here, such as `mail.eml/scans.zip/`. */
  location: string;
  /** Counts against limits that all levels of nesting share. */
  readInner(part: Part, progress: ReadContext['progress']): Promise<Reading>;
  /** Counts a member that is not read, but has to be unpacked to reach the next. */
  skipInner(size: number): void;
}
