export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Placed {
  box?: Box | undefined;
  /** Its words, if it has any. */
  text?: string;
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

/** A label has at most this share of the width, or of the text, of what stands beside it. */
const LABEL_SHARE = 0.6;
/** A few words; longer text has its own story to tell. */
const LONGEST_LABEL = 40;
/** Of the rows that have frames side by side, this share must look alike. */
const MOST_ROWS = 0.75;

/** Cuts at every gap that runs the whole way across. */
function rowsOf<T extends Placed>(items: T[]): T[][] {
  const cut = widestCut(items, 'y', 'height');
  return cut ? [...rowsOf(cut.before), ...rowsOf(cut.after)] : [items.toSorted((a, b) => a.box!.x - b.box!.x)];
}

function isLabelled([label, next, ...others]: Placed[]): boolean {
  const [own, beside] = [label!.text ?? '', next!.text ?? ''];
  if (next!.box!.x < label!.box!.x + label!.box!.width / 2) return false;
  if (label!.box!.width <= LABEL_SHARE * next!.box!.width) return true;
  if (!own || !beside || own.length > LONGEST_LABEL) return false;
  const isFigure = ({ text = '' }: Placed): boolean => /^\P{L}*\d\P{L}*\p{L}{0,3}$/u.test(text);
  return own.length <= LABEL_SHARE * beside.length || (!isFigure(label!) && [next!, ...others].every(isFigure));
}

/** Whether the frames are rows that each begin with a label, an icon or a number, however wide the gap after it. */
function readsAcross(rows: Placed[][]): boolean {
  const wide = rows.filter((row) => row.length > 1);
  return wide.length > 1 && 2 * wide.length >= rows.length && wide.filter(isLabelled).length >= MOST_ROWS * wide.length;
}

function cutApart<T extends Placed>(items: T[]): T[] {
  const [rows, columns] = [widestCut(items, 'y', 'height'), widestCut(items, 'x', 'width')];
  const across = rows && columns && columns.gap > rows.gap ? rowsOf(items) : [];
  if (readsAcross(across)) return across.flatMap(cutApart);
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
