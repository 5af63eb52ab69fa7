import { isSymbolFont, plainText, textSpan, type Inline, type Marks } from '../../model/index.js';

/** What of a font changes the meaning of a cell. Bold, italic and colour do not. */
export interface CellFont extends Pick<Marks, 'strike' | 'script'> {
  /** Set only for Symbol, Wingdings and their like. */
  symbols?: string;
}

/** A part of a cell's text. Without a font of its own it has the cell's. */
export interface Run {
  text: string;
  font?: CellFont;
}

export type CellText = string | Run[];

/** Nearly every cell has this one, which can be told by identity. */
export const PLAIN_FONT: CellFont = {};

export function cellFont({ strike, script, font }: Pick<Marks, 'strike' | 'script'> & { font?: string }): CellFont {
  const symbols = isSymbolFont(font) ? font : undefined;
  return strike || script || symbols ? { strike, script, symbols } : PLAIN_FONT;
}

/** The text as the cell shows it: a plain string, unless some of it is marked. */
export function shownText(text: CellText, font: CellFont): Inline {
  if (typeof text === 'string' && font === PLAIN_FONT) return text;
  const spans = (typeof text === 'string' ? [{ text }] : text).map((run: Run) => {
    const { strike, script, symbols } = run.font ?? font;
    return textSpan(run.text, { strike, script }, symbols);
  });
  return spans.some(({ strike, script }) => strike || script) ? spans : plainText(spans);
}

/** A figure keeps its digits in any font, though a number's format may show a symbol in its place. */
export function shownNumber(shown: string, font: CellFont): Inline {
  return shownText(shown, font.symbols && /\d/.test(shown) ? { ...font, symbols: undefined } : font);
}
