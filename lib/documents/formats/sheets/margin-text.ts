import type { Sheet } from './workbook.js';

/** Stands where a page number, date or file name is filled in at print time. */
export const FIELD = '\ufffc';

/** Keeps a part of a page header or footer, unless it is no more than a frame for fields, as "Page 1 of 2" is. */
export function addMarginText(sheet: Sheet, part: string): void {
  const text = part.replaceAll(FIELD, ' ').replace(/\s+/g, ' ').trim();
  const words = text.match(/[\p{L}\p{N}]+/gu)?.length ?? 0;
  if (words > (part.includes(FIELD) ? 2 : 0)) sheet.marginTexts.add(text);
}

/** Excel's notation: `&L`, `&C` and `&R` start a part, and other `&` codes set the font or stand for a field. */
export function addExcelMarginText(sheet: Sheet, coded: string): void {
  const plain = coded.replace(/&(?:"[^"]*"|K[\dA-F+-]{6}|\d{1,3}|[A-Z&])/gi, (code) => {
    if (code === '&&') return '&';
    if (/^&[LCR]$/.test(code)) return '\0';
    return /^&[PNDTFAZ]$/.test(code) ? FIELD : '';
  });
  for (const part of plain.split('\0')) addMarginText(sheet, part);
}
