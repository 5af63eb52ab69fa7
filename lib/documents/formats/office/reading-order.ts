export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Placed {
  box?: Box | undefined;
}

interface Cut<T> {
  gap: number;
  before: T[];
  after: T[];
}

/** Text rarely fills its frame, so frames that overlap by this share of their size still count as apart. */
const EDGE_SHARE = 0.05;
/** Each cut costs a sort, and a slide with more text frames than this is a drawing rather than a page. */
const MOST_SHAPES = 500;

function widestCut<T extends Placed>(items: T[], start: 'x' | 'y', size: 'width' | 'height'): Cut<T> | undefined {
  const from = ({ box }: T): number => box![start] + box![size] * EDGE_SHARE;
  const sorted = items.toSorted((a, b) => from(a) - from(b));
  let [reach, edge, gap, at] = [-Infinity, -Infinity, -Infinity, 0];
  sorted.forEach((item, index) => {
    const box = item.box!;
    if (index > 0 && from(item) > reach && box[start] - edge > gap) [gap, at] = [box[start] - edge, index];
    reach = Math.max(reach, box[start] + box[size] * (1 - EDGE_SHARE));
    edge = Math.max(edge, box[start] + box[size]);
  });
  return at > 0 ? { gap, before: sorted.slice(0, at), after: sorted.slice(at) } : undefined;
}

function cutApart<T extends Placed>(items: T[]): T[] {
  const [rows, columns] = [widestCut(items, 'y', 'height'), widestCut(items, 'x', 'width')];
  const cut = columns && (!rows || columns.gap > rows.gap) ? columns : rows;
  if (!cut) return items.toSorted((a, b) => a.box!.y - b.box!.y || a.box!.x - b.box!.x);
  return [...cutApart(cut.before), ...cutApart(cut.after)];
}

/** Splits at the widest gap again and again, so a column is read to its end. Items with no position come last. */
export function inReadingOrder<T extends Placed>(items: T[]): T[] {
  if (items.length > MOST_SHAPES) return items;
  const isPlaced = ({ box }: T): boolean => box !== undefined && Object.values(box).every(Number.isFinite);
  return [...cutApart(items.filter(isPlaced)), ...items.filter((item) => !isPlaced(item))];
}
