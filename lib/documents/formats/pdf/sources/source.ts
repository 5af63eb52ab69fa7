import { ServiceError } from '../../../../errors.js';
import type { Metadata } from '../../../model/index.js';
import type { Bookmark } from '../layout/headings.js';
import type { Page } from '../layout/page.js';

export interface ReadPage extends Page {
  engine: 'pdfium' | 'pdfjs' | 'tesseract' | 'pp-ocr';
  /** Nothing at all is drawn on it. */
  blank?: boolean;
}

/** What a PDF holds beside its pages. */
export interface Outline {
  bookmarks: Bookmark[];
  /** The names of the files attached to it. */
  attachments: string[];
  /** An XFA form with no ordinary fields to stand in for it. */
  isDynamicForm: boolean;
  metadata: Metadata;
}

const PDF_DATE = /^(?:D:)?(\d{4})(\d\d)?(\d\d)?(?:(\d\d)(\d\d)(\d\d)?(?:(Z)|([+-]\d\d)'?(\d\d)?)?)?/;

/** `read` gives an entry of the file's information dictionary. */
export function metadataOf(read: (key: string) => unknown): Metadata {
  const [title, author, date] = ['Title', 'Author', 'CreationDate']
    .map(read)
    .map((value) => (typeof value === 'string' ? value : ''));
  const [, year, month, day, hour, minute, second = '00', utc, zone, zoneMinutes = '00'] =
    PDF_DATE.exec(date ?? '') ?? [];
  const time = hour ? `T${hour}:${minute}:${second}${utc ?? (zone ? `${zone}:${zoneMinutes}` : '')}` : '';
  return { title, author, created: [year, month, day].filter(Boolean).join('-') + time };
}

/** Tells the runs made from form values and typed-on text from the page's printed text. */
export const ANNOTATION_FONT = '(annotation)';

/** The level that a tag of the document's structure stands for, if it is a heading. */
export function headingLevelOf(role: string | undefined): number | undefined {
  return role === 'Title' ? 1 : Number(/^H([1-6])$/.exec(role ?? '')?.[1]) || undefined;
}

export function encryptedPdf(password: string | undefined): ServiceError {
  const advice = password ? 'the password given does not open it' : 'pass its password as the "password" parameter';
  return new ServiceError('document_encrypted', `The PDF is encrypted: ${advice}.`);
}
