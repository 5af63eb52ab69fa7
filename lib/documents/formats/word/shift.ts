import { scriptOfShift, type Marks, type Span } from '../../model/index.js';

/** The size of text that names none, in half points. */
const USUAL_SIZE = 22;

/** Whether Word's "position: raised" or "lowered" makes an exponent or an index. Both measures are in half points. */
export function shiftOf(rise: number | undefined, size: number | undefined): Marks['script'] {
  return rise ? scriptOfShift(rise, size || USUAL_SIZE) : undefined;
}

/** A drop capital is stored as a paragraph of its own. These are its letters, to open the paragraph that follows. */
export function asOpeningLetters(spans: Span[]): Span[] {
  return spans.map(({ text, kind, picture, link }) => ({ text, kind, picture, link }));
}
