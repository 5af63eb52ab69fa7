import type { Run } from '../layout/page.js';

export type Typeface = Pick<Run, 'font' | 'bold' | 'monospace'>;

const MONOSPACE_NAME = /mono(?!type)|courier|consol|menlo|typewriter|code(?:pro|-)|cmtt|sftt|ectt|t1?xtt|nimbusmon/i;
const BOLD_NAME = /bold|black|heavy|demi|-medi(ital)?$|cmbx|cmb10|sfbx|sfsx|lin(libertine|biolinum)[to]b/i;
/** Six random letters, which may spell anything. */
const SUBSET_TAG = /^[A-Z]{6}\+/;

/** Judged by the name, since producers fill in a font's flags carelessly. */
export function typefaceOf(font: string): Typeface {
  const name = font.replace(SUBSET_TAG, '');
  return { font, bold: BOLD_NAME.test(name), monospace: MONOSPACE_NAME.test(name) };
}
