import { bulletInFont } from '../../model/index.js';
import { formatNumber } from '../office/number-format.js';
import type { ParagraphRole } from '../office/paragraphs.js';

export interface Level {
  format: string;
  /** Such as `%1.%2.`, where `%n` is the number at level n. */
  pattern: string;
  start: number;
  /** Only the levels above this one restart it. */
  restartedAbove: number;
  digitsOnly: boolean;
  styleId?: string | undefined;
  /** Of the bullet. */
  font?: string | undefined;
}

export interface List {
  levels: Level[];
  /** Shared by every list made from one abstract definition, which is how Word continues a count. */
  counts: (number | undefined)[];
  /** Levels whose next item starts afresh. */
  restarts: Set<number>;
}

export const LEVELS = 9;

/** Counts one item at a level of the list and gives the number Word displays; undefined when it displays none. */
export function nextNumber({ levels, counts, restarts }: List, index: number): ParagraphRole['list'] {
  const level = levels[index];
  if (!level) return { level: LEVELS, label: '' };

  if (restarts.delete(index)) counts[index] = undefined;
  counts[index] = (counts[index] ?? level.start - 1) + 1;
  levels.forEach(({ start, restartedAbove }, other) => {
    if (other < index) counts[other] ??= start;
    else if (other > index && index < restartedAbove) counts[other] = undefined;
  });
  if (level.format === 'bullet') return { level: index, label: '', bullet: bulletInFont(level.pattern, level.font) };
  const label = level.pattern.replace(/%([1-9])/g, (_, position: string) => {
    const { format, start } = levels[Number(position) - 1] ?? level;
    const shown = level.digitsOnly && format !== 'decimalZero' ? 'decimal' : format;
    return formatNumber(counts[Number(position) - 1] ?? start, shown);
  });
  return label.trim() ? { level: index, label: label.trim() } : undefined;
}
