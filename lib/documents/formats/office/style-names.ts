import { code } from '../../model/index.js';
import type { ParagraphRole } from './paragraphs.js';

/** Built-in styles are stored under their English names in every language of Word and LibreOffice. */
export function roleOfStyleName(name: string): Omit<ParagraphRole, 'list'> {
  const heading = /^heading ?([1-9])$/i.exec(name)?.[1];
  if (heading) return { heading: Number(heading) };
  if (/^title$/i.test(name)) return { heading: 1 };
  if (/^((intense )?quote|quotations|block ?(text|quote))$/i.test(name)) return { quote: true };
  const isCode = /^((source|html|inline) ?)?code( ?(block|char))?$|preformatted|^verbatim|^source text$/i.test(name);
  return isCode ? { code: true } : {};
}
