export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

export function sum<T>(items: readonly T[], valueOf: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}

/** From 0 to 1; 0 for no items. */
export function share<T>(items: readonly T[], test: (item: T, index: number) => boolean): number {
  return items.reduce((count, item, index) => (test(item, index) ? count + 1 : count), 0) / (items.length || 1);
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The value that most of the characters have. */
export function prevailing<T extends { text: string }, V>(items: Iterable<T>, valueOf: (item: T) => V): V | undefined {
  const counts = new Map<V, number>();
  let best: V | undefined;
  let most = -1;
  for (const item of items) {
    const value = valueOf(item);
    const count = (counts.get(value) ?? 0) + item.text.length;
    counts.set(value, count);
    if (count > most) [best, most] = [value, count];
  }
  return best;
}

export type NonEmpty<T> = [T, ...T[]];

export const lastOf = <T>(items: NonEmpty<T>): T => items[items.length - 1] as T;

/** Cuts a sequence into stretches: an item joins the stretch before it when `joins` says so. */
export function stretches<T>(
  items: Iterable<T>,
  joins: (item: T, previous: T, stretch: NonEmpty<T>) => boolean,
): NonEmpty<T>[] {
  const result: NonEmpty<T>[] = [];
  for (const item of items) {
    const open = result.at(-1);
    if (open && joins(item, lastOf(open), open)) open.push(item);
    else result.push([item]);
  }
  return result;
}

/** For busy code: the built-in `flatMap` and `flat` are several times slower. */
export function gather<T, U>(items: readonly T[], partsOf: (item: T, index: number) => readonly U[]): U[] {
  const all: U[] = [];
  for (let index = 0; index < items.length; index++)
    for (const part of partsOf(items[index] as T, index)) all.push(part);
  return all;
}

export const flattened = <T>(lists: readonly (readonly T[])[]): T[] => gather(lists, (list) => list);
