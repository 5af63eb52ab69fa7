import type { ParagraphRole } from './paragraphs.js';

/** Built-in styles are stored under their English names in every language of Word and LibreOffice. */
export function roleOfStyleName(stored: string): Omit<ParagraphRole, 'list'> {
  // LibreOffice writes a space in a name this way.
  const name = stored.replaceAll('_20_', ' ');
  const heading = /^heading ?([1-9])$/i.exec(name)?.[1];
  if (heading) return { heading: Number(heading) };
  if (/^title$/i.test(name)) return { heading: 1 };
  if (/^((intense )?quote|quotations|block ?(text|quote))$/i.test(name)) return { quote: true };
  const isCode = /^((source|html|inline) ?)?code( ?(block|char))?$|preformatted|^verbatim|^source text$/i.test(name);
  return isCode ? { code: true } : {};
}
