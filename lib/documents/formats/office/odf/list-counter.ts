import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { bulletInFont } from '../../../model/index.js';
import { formatNumber } from '../number-format.js';
import type { ParagraphRole } from '../paragraphs.js';
import { textStyle } from './styles.js';

const FORMATS = new Map(
  Object.entries({
    '': 'none',
    a: 'lowerLetter',
    A: 'upperLetter',
    i: 'lowerRoman',
    I: 'upperRoman',
    '01': 'decimalZero',
    '1st': 'ordinal',
    '①': 'decimalEnclosedCircle',
    一: 'chineseCounting',
    а: 'russianLower',
    А: 'russianUpper',
  }),
);

function levelStyle(listStyle: XmlElement | undefined, level: number): XmlElement | undefined {
  return childElements(listStyle).find(({ attributes }) => Number(attributes.level) === level + 1);
}

/** The running numbers of one list, or of the headings. */
export class ListCounter {
  private readonly counts: number[] = [];

  restart(level: number): void {
    this.counts.length = Math.min(this.counts.length, level);
  }

  /** Counts an item and gives its label; undefined when the level shows no mark at all. */
  next(listStyle: XmlElement | undefined, level: number, startValue?: string): ParagraphRole['list'] {
    const startAt = (index: number): number => Number(levelStyle(listStyle, index)?.attributes['start-value'] ?? 1);
    this.restart(level + 1);
    for (let index = 0; index < level; index++) this.counts[index] ??= startAt(index);
    this.counts[level] = startValue ? Number(startValue) : (this.counts[level] ?? startAt(level) - 1) + 1;

    const style = levelStyle(listStyle, level);
    if (!style || /bullet|image/.test(style.name)) {
      const { font } = textStyle((name) => child(style, 'text-properties')?.attributes[name]);
      return { level, label: '', bullet: bulletInFont(style?.attributes['bullet-char'] ?? '', font) };
    }
    const { 'num-prefix': prefix = '', 'num-suffix': suffix = '', 'display-levels': shown = 1 } = style.attributes;
    const numbers = this.counts.map((count, index) => {
      const [sample = ''] = (levelStyle(listStyle, index)?.attributes['num-format'] ?? '').split(',');
      return formatNumber(count, FORMATS.get(sample) ?? 'decimal');
    });
    const label =
      style.attributes['num-list-format']?.replace(
        /%(\d+)%/g,
        (_, index: string) => numbers[Number(index) - 1] ?? '',
      ) ?? prefix + numbers.slice(-Number(shown)).filter(Boolean).join('.') + suffix;
    return label.trim() ? { level, label: label.trim() } : undefined;
  }
}
