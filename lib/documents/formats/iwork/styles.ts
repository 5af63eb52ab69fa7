import type { Marks } from '../../model/index.js';
import { formatNumber } from '../office/number-format.js';
import type { ObjectStore, Stored } from './object-store.js';
import type { Message } from './protobuf.js';

const STYLE = { base: 1, characters: 11 };
const BASE = { name: 1, identifier: 2, parent: 3 };
const CHARACTERS = { bold: 1, italic: 2, font: 5, script: 10, strike: 12 };
const LIST = { labelTypes: 11, numberTypes: 15, bullets: 16 };
const LABEL = { none: 0, number: 3 };
/** Each comes in three forms: `1.`, `(1)` and `1)`. */
const NUMBER_FORMATS = ['decimal', 'upperRoman', 'lowerRoman', 'upperLetter', 'lowerLetter'];
/** A style that the user changed has one or two parents; a longer chain is a loop. */
const MAX_PARENTS = 16;

export interface TextStyle {
  marks: Marks;
  font?: string;
  /** From 1. */
  heading?: number;
}

/** The style and those that it inherits from, nearest first. */
function lineage(store: ObjectStore, style: Stored | undefined): Message[] {
  const styles: Message[] = [];
  for (
    let next = style;
    next && styles.length < MAX_PARENTS;
    next = store.follow(next.message.message(STYLE.base), BASE.parent)
  ) {
    styles.push(next.message);
  }
  return styles;
}

/** A built-in style keeps its English name in its identifier, whatever the user's language. */
function headingLevel(styles: Message[]): number | undefined {
  const base = styles.map((style) => style.message(STYLE.base)).find((one) => one?.has(BASE.name));
  const names = `${base?.string(BASE.name)}\n${base?.string(BASE.identifier)?.split('-').at(-1)}`;
  const match = /^(?:title|(heading) ?(\d)?(?: \D+)?)$/im.exec(names);
  return match ? Number(match[2] ?? 1) : undefined;
}

/** Holds only the marks that the style sets, so that a character style can be laid over its paragraph's. */
export function textStyle(store: ObjectStore, style: Stored | undefined): TextStyle {
  const styles = lineage(store, style);
  const holderOf = (field: number): Message | undefined =>
    styles.map((one) => one.message(STYLE.characters)).find((properties) => properties?.has(field));
  const marks: Marks = {};
  for (const mark of ['bold', 'italic', 'strike'] as const) {
    const value = holderOf(CHARACTERS[mark])?.number(CHARACTERS[mark]);
    if (value !== undefined) marks[mark] = value > 0;
  }
  const script = holderOf(CHARACTERS.script)?.number(CHARACTERS.script);
  if (script !== undefined) marks.script = ([undefined, 'sup', 'sub'] as const)[script];
  return { marks, font: holderOf(CHARACTERS.font)?.string(CHARACTERS.font), heading: headingLevel(styles) };
}

/** How a list style labels the `count`th item of a level; undefined if it makes no list. */
export function listLabel(
  store: ObjectStore,
  style: Stored | undefined,
  level: number,
  count: number,
): { label: string; bullet?: string } | undefined {
  const styles = lineage(store, style);
  const holderOf = (field: number): Message | undefined => styles.find((one) => one.has(field));
  const type = holderOf(LIST.labelTypes)?.numbers(LIST.labelTypes)[level] ?? LABEL.none;
  if (type === LABEL.none) return undefined;
  if (type !== LABEL.number)
    return { label: '', bullet: holderOf(LIST.bullets)?.buffers(LIST.bullets)[level]?.toString() };
  const kind = holderOf(LIST.numberTypes)?.numbers(LIST.numberTypes)[level] ?? 0;
  const number = formatNumber(count, NUMBER_FORMATS[Math.floor(kind / 3)] ?? 'decimal');
  return { label: [`${number}.`, `(${number})`, `${number})`][kind % 3]! };
}
