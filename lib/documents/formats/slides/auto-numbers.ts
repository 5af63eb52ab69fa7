import { formatNumber } from '../office/number-format.js';

const FORMATS = Object.entries({
  alphaLc: 'lowerLetter',
  alphaUc: 'upperLetter',
  romanLc: 'lowerRoman',
  romanUc: 'upperRoman',
  circleNum: 'decimalEnclosedCircle',
  ea1: 'chineseCounting',
});
const PATTERNS = Object.entries({ ParenBoth: '(#)', ParenR: '#)', Period: '#.', Minus: '#-' });

/** A DrawingML numbering scheme, such as `alphaLcParenR`, and the number it starts at. */
export interface AutoNumber {
  scheme: string;
  start: number;
}

/** Numbers the paragraphs of one text frame. A run ends at a paragraph of its level or above that is not part of it. */
export class AutoNumbers {
  private readonly runs: (AutoNumber & { count: number })[] = [];

  /** Call for every paragraph that has text; the label is empty for one that is not numbered. */
  next(level: number, numbering: AutoNumber | undefined): string {
    const run = this.runs[level];
    this.runs.length = level;
    if (!numbering) return '';
    const { scheme, start } = numbering;
    const count = run?.scheme === scheme && run.start === start ? run.count + 1 : start;
    this.runs[level] = { scheme, start, count };
    const format = FORMATS.find(([prefix]) => scheme.startsWith(prefix))?.[1] ?? 'decimal';
    const pattern = PATTERNS.find(([suffix]) => scheme.endsWith(suffix))?.[1] ?? '#';
    return pattern.replace('#', formatNumber(count, format));
  }
}
