import { inFont } from './symbol-fonts.js';

export interface Marks {
  bold?: boolean;
  italic?: boolean;
  strike?: boolean;
  code?: boolean;
  script?: 'sup' | 'sub';
  link?: string;
}

export interface Picture {
  /** Where it lives, if it is not in the file. */
  url?: string;
  /** An embedded picture's file. It is asked for only with `pictures=link`, so readers need not fetch it otherwise. */
  bytes?: Uint8Array;
}

/** A run of text with the same marks. A `\n` in it breaks the line. */
export interface Span extends Marks {
  /** Plain text; but LaTeX for a formula, the description for a picture and the name for a note's mark. */
  text: string;
  kind?: 'formula' | 'display-formula' | 'picture' | 'note-mark' | 'gap';
  picture?: Picture;
}

/** Running text. A string is plain text with no marks. */
export type Inline = string | Span[];

/** Goes between things that are apart on the page. It becomes a space unless there is one beside it. */
export const GAP: Span = { text: ' ', kind: 'gap' };
export const LINE_BREAK: Span = { text: '\n' };

/** Writers nudge text by less than this share of its size to line it up; an exponent or an index moves further. */
const SCRIPT_SHIFT = 0.15;

export function spansOf(inline: Inline): Span[] {
  return typeof inline === 'string' ? [{ text: inline }] : inline;
}

/** Text as it shows: in the Symbol font, an `m` is a `μ`. */
export function textSpan(text: string, marks: Marks = {}, font?: string): Span {
  return { ...marks, text: inFont(text, font) };
}

/** Whether text that is moved up by `shift`, or down if that is negative, is an exponent or an index. */
export function scriptOfShift(shift: number, fontSize: number): Marks['script'] {
  if (!(Math.abs(shift) >= SCRIPT_SHIFT * fontSize) || shift === 0) return undefined;
  return shift > 0 ? 'sup' : 'sub';
}

export function pictureSpan(description = '', picture: Picture = {}): Span {
  return { text: oneLine(description), kind: 'picture', picture };
}

/** A picture that is unpacked only if its bytes are asked for. A damaged one has none. */
export function lazyPicture(unpack: () => Uint8Array | undefined): Picture {
  let unpacked: { bytes?: Uint8Array } | undefined;
  return {
    get bytes() {
      try {
        return (unpacked ??= { bytes: unpack() }).bytes;
      } catch {
        return undefined;
      }
    },
  };
}

export function formulaSpan(latex: string, display = false): Span {
  return { text: latex, kind: display ? 'display-formula' : 'formula' };
}

/** Points to the footnote of the same name. */
export function noteMark(name: string): Span {
  return { text: name, kind: 'note-mark' };
}

/** Keeps a box, an icon or a picture from touching the words on either side. */
export function setApart(...spans: Span[]): Span[] {
  return [GAP, ...spans, GAP];
}

/** The address, if it leads anywhere for someone who has only the text: a path on the author's disk does not. */
export function webAddress(url: string | undefined): string | undefined {
  return url && /^(?:https?|ftp|mailto|tel):/i.test(url) ? url : undefined;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** The characters alone, for matching and measuring. Marks are lost, so this is not for output. */
export function plainText(inline: Inline): string {
  if (typeof inline === 'string') return inline;
  let text = '';
  for (const span of inline) if (span.kind !== 'picture' && span.kind !== 'note-mark') text += span.text;
  return text;
}

const VISIBLE = /[^\s\u00ad\u200b]/;

export function isBlank(inline: Inline): boolean {
  if (typeof inline === 'string') return !VISIBLE.test(inline);
  return !inline.some(({ text, kind }) => kind === 'picture' || VISIBLE.test(text));
}

export function joinInlines(inlines: Inline[], separator: Span): Span[] {
  return inlines.flatMap((inline, index) => (index === 0 ? spansOf(inline) : [separator, ...spansOf(inline)]));
}
