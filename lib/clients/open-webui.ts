// The reply that Open WebUI expects of an "External" extraction engine.
import { z } from 'zod';
import type { Metadata, WrittenPage } from '../documents/types.js';
import { markdownFileSchema } from '../http/schemas.js';

const { contextId, ocr, language, content, links } = markdownFileSchema.shape;

/** Open WebUI sends none of these, but a proxy or another caller may add them to the query. */
export const loaderSchema = z.object({ contextId, ocr, language, content, links });

export interface LoaderDocument {
  page_content: string;
  /** Open WebUI's vector stores refuse any other kind of value. */
  metadata: Record<string, string | number | boolean>;
}

interface PagedText {
  pages?: WrittenPage[];
  metadata: Metadata;
  reader: string;
  warnings: string[];
}

/** The names of the metadata are those that Open WebUI's own PDF loader gives, which its citations show. */
export function loaderDocuments(
  filename: string,
  { pages = [], metadata, reader, warnings }: PagedText,
): LoaderDocument[] {
  const { pages: total_pages, ...described } = metadata;
  const shared = { source: filename, ...described, total_pages, reader, warnings: warnings.join(' ') || undefined };
  return pages.map(({ text, pages: place, sheet }) => {
    const all = { ...shared, sheet, ...(place && { page: place[0] - 1, page_label: String(place[0]) }) };
    const given = Object.entries<string | number | undefined>(all).filter(([, value]) => value !== undefined);
    return { page_content: text, metadata: Object.fromEntries(given) as LoaderDocument['metadata'] };
  });
}
