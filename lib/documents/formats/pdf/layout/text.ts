/** Scripts written without spaces between words. */
export const UNSPACED = /[\u0e00-\u0eff\u2e80-\u2fdf\u3001-\u30ff\u3400-\u9fff\uf900-\ufaff\uff01-\uff9f]/;

const BULLETS = '•◦▪▫■●○◆◇►▶▸‣⁃∙·❖➢➤';
export const LONE_BULLET = new RegExp(`^[${BULLETS}☐☑☒□✓✔]$`);
export const BULLET = new RegExp(`^(?:[${BULLETS}]\\s*|[-–*]\\s+|(?=[☐☑☒□]))(?=\\S)`);
export const ENUMERATOR = /^(?:\d{1,3}[.)]|\(?(?:[a-z]|[ivx]{1,4})\)|[a-z]\.|\(\d{1,2}\)|\[\d{1,3}\])(?=\s|$)/;
export const SECTION_NUMBER = /^(?:\d{1,2}|[A-Z](?=\.\d))((?:\.\d{1,2})*)\.?(?=\s|$)/;
export const CAPTION =
  /^(?:fig(?:ure|\.)|table|tab\.|tabelle|tableau|exhibit|chart|listing|example|algorithm)\s*(?:[A-Z]{0,2}[-.]?\d|[IVX]+\b)/i;
export const SENTENCE_END = /[.!?:。！？؟]["'”’)\]]?$/;
export const STARTS_LOWER = /^\p{Ll}/u;

// eslint-disable-next-line no-control-regex -- a font without a Unicode map yields these
export const UNREADABLE = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u009f\ue000-\uf8ff\ufffd]/g;

/** Ligatures, presentation forms, radicals and the italics of formulas, which stand in for ordinary letters. */
const COMPATIBILITY_FORMS = /[\u2e80-\u2fdf\ufb00-\ufdff\ufe70-\ufefc\u210e\u{1d434}-\u{1d467}\u{1d6e2}-\u{1d71b}]+/gu;

export const isNumeric = (text: string): boolean => /^[^\p{L}]*\d[^\p{L}]*$/u.test(text);

export function wordCount(text: string): number {
  return UNSPACED.test(text) ? text.length / 2 : (text.match(/\p{L}[\p{L}\p{M}]+/gu)?.length ?? 0);
}

/** Anything but printable ASCII with single spaces and no row of dots. */
const UNTIDY = /[^ -~]| {2}|\. ?\./;

export function tidy(text: string): string {
  if (!UNTIDY.test(text)) return text.trim();
  return text
    .replace(COMPATIBILITY_FORMS, (forms) => forms.normalize('NFKC'))
    .replace(UNREADABLE, '')
    .replace(/[\u0640\u200b\u200e\u200f\ufeff]|\u00ad(?!$)/g, '')
    .replace(/(?: ?\.){5,} ?/g, ' … ')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();
}
