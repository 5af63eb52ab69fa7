import type { FileType } from './types.js';

/** Goes up whenever a reader or a writer changes what a file becomes, so that older stored extracts are made again. */
export const READER_VERSION = 2;

export const CHUNK_TOKENS = {
  /** What most embedding models take at once. */
  default: 512,
  /** One character can take four tokens. */
  least: 4,
  /** The longest context of any model. */
  most: 2_000_000,
} as const;

/** As `SourceFile.type`, for a UTF-8 file of Markdown that an outside converter made. */
export const MARKDOWN_TYPE: FileType = {
  kind: 'document',
  format: 'markdown',
  extension: '.md',
  mimeType: 'text/markdown',
};

/** As `SourceFile.type`, for a JSON file of `[{start, end, text}]`. */
export const TRANSCRIPT_TYPE: FileType = {
  kind: 'document',
  format: 'transcript',
  extension: '.json',
  mimeType: 'application/json',
};
