import { type Box, type Page, type Run, scaled, scaledRun, type Turn } from '../formats/pdf/layout/page.js';

/** What to read a picture with. */
export interface OcrSettings {
  /** Tesseract codes joined by `+`. Without it, the language is told from the text. */
  language?: string;
  /** Without them there is no ONNX Runtime, and Tesseract reads alone. */
  nativeReaders: boolean;
}

/** What was read from a picture. Places are in its pixels, after turning it by `turn` and levelling it by `skew`. */
export interface Recognition {
  runs: Run[];
  rules: Box[];
  /** The side bars of a screenshot. */
  panels?: Box[];
  /** How far clockwise the picture was turned to be read. */
  turn: Turn;
  /** In degrees: how far clockwise its lines then still leant. They were levelled about its centre. */
  skew: number;
  /** The share of the characters that were read with confidence; 1 for a blank page. */
  certainty: number;
  /** Whether it has lines of writing that could not be read, as those of another script cannot. */
  hasUnreadLines: boolean;
  doubtfulNumbers: string[];
  engine: 'pp-ocr' | 'tesseract';
}

export type OcrPage = Page & Pick<Recognition, 'engine'>;

/** What was read from a picture of this size as a page for layout analysis, at `points` to a pixel. */
export function pageOf(
  found: Recognition,
  picture: { width: number; height: number },
  points: number,
): Omit<OcrPage, 'number'> {
  const [width, height] = found.turn % 180 === 0 ? [picture.width, picture.height] : [picture.height, picture.width];
  return {
    width: width * points,
    height: height * points,
    runs: found.runs.map((run) => scaledRun(run, points)),
    rules: found.rules.map((rule) => scaled(rule, points)),
    panels: found.panels?.map((panel) => scaled(panel, points)),
    skew: found.skew,
    turn: ((360 - found.turn) % 360) as Turn,
    engine: found.engine,
  };
}

export const nothingRead = (engine: Recognition['engine']): Recognition => ({
  runs: [],
  rules: [],
  turn: 0,
  skew: 0,
  certainty: 1,
  hasUnreadLines: false,
  doubtfulNumbers: [],
  engine,
});

/** An amount, a date or a code, as opposed to a word with a digit in it. */
export const isNumber = (text: string): boolean => 2 * text.replace(/\D/g, '').length >= Math.max(1, text.length);

export function shifted<Shape extends Box>(box: Shape, across: number, down: number): Shape {
  return { ...box, left: box.left + across, right: box.right + across, top: box.top + down, bottom: box.bottom + down };
}
