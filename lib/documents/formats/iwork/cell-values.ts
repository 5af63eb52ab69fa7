import { general } from '../sheets/number-format.js';
import type { Message } from './protobuf.js';

/** What a cell stores. The last four are keys into lists that its table keeps. */
export interface Cell {
  type: number;
  number?: number;
  seconds?: number;
  string?: number;
  richText?: number;
  format?: number;
  comment?: number;
}

type Layout = [flag: number, bytes: number, name?: Exclude<keyof Cell, 'type'>][];

export const CELL_TYPE = { number: 2, text: 3, date: 5, boolean: 6, duration: 7, error: 8, richText: 9, currency: 10 };

/** A cell holds the values whose flags are set, in this order. Numbers 10 brought the first layout. */
// prettier-ignore
const LAYOUT: Layout = [
  [0x1, 16, 'number'], [0x2, 8, 'number'], [0x4, 8, 'seconds'], [0x8, 4, 'string'], [0x10, 4, 'richText'], [0x20, 4],
  [0x40, 4], [0x80, 4], [0x100, 4], [0x200, 4], [0x400, 4], [0x800, 4], [0x1000, 4], [0x2000, 4, 'format'],
  [0x4000, 4, 'format'], [0x8000, 4], [0x10000, 4], [0x20000, 4], [0x40000, 4], [0x80000, 4, 'comment'],
];
// prettier-ignore
const OLD_LAYOUT: Layout = [
  [0x2, 4], [0x80, 4], [0x400, 4], [0x800, 4], [0x4, 4, 'format'], [0x8, 4], [0x100, 4], [0x200, 4, 'richText'],
  [0x1000, 4, 'comment'], [0x2000, 4], [0x10, 4, 'string'], [0x20, 8, 'number'], [0x40, 8, 'seconds'],
];
const CURRENT_VERSION = 5;
const CURRENCY_FORMAT_FLAG = 0x4000;
const DECIMAL_BIAS = 6176;
const FORMAT = { type: 1, decimals: 2, currency: 3, hasSeparators: 5 };
const FORMAT_TYPE = { currency: 257, percent: 258 };
/** More decimals than this stand for "as many as it has". */
const MAX_DECIMALS = 20;
const START_OF_2001 = Date.UTC(2001, 0, 1);

/** IEEE 754's decimal128, with a binary significand. */
function decimal(bytes: Buffer): number {
  const high = bytes.readBigUInt64LE(8);
  const significand = ((high & (2n ** 49n - 1n)) << 64n) | bytes.readBigUInt64LE(0);
  const exponent = Number((high >> 49n) & 0x3fffn) - DECIMAL_BIAS;
  return Number(`${high >> 63n ? '-' : ''}${significand}e${exponent}`);
}

export function readCell(bytes: Buffer): Cell {
  const version = bytes[0]!;
  const cell: Cell = { type: bytes[version >= 4 ? 1 : 2]! };
  const flags = version > 1 ? bytes.readUInt32LE(version >= CURRENT_VERSION ? 8 : 4) : bytes.readUInt16LE(4);
  let at = version > 1 ? 12 : 8;
  for (const [flag, length, name] of version >= CURRENT_VERSION ? LAYOUT : OLD_LAYOUT) {
    if (!(flags & flag)) continue;
    const value = bytes.subarray(at, (at += length));
    // A cell remembers the currency that it once had.
    if (!name || (flag === CURRENCY_FORMAT_FLAG && cell.type !== CELL_TYPE.currency)) continue;
    cell[name] = length === 16 ? decimal(value) : length === 8 ? value.readDoubleLE() : value.readUInt32LE();
  }
  return cell;
}

export function numberText(value: number, format: Message | undefined): string {
  const type = format?.number(FORMAT.type);
  const shown = Number(general(type === FORMAT_TYPE.percent ? value * 100 : value));
  const decimals = format?.number(FORMAT.decimals) ?? Infinity;
  const isPlain = decimals > MAX_DECIMALS || !type || type > FORMAT_TYPE.percent;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const text = isPlain
    ? general(shown)
    : shown.toLocaleString('en', { ...digits, useGrouping: Boolean(format?.number(FORMAT.hasSeparators)) });
  if (type === FORMAT_TYPE.percent) return `${text}%`;
  return type === FORMAT_TYPE.currency ? `${format?.string(FORMAT.currency) ?? ''} ${text}`.trim() : text;
}

/** As it was typed, with no time zone and no invented midnight. */
export function dateText(seconds: number): string {
  const iso = new Date(START_OF_2001 + Math.round(seconds) * 1000).toISOString();
  return iso
    .slice(0, 19)
    .replace('T', ' ')
    .replace(/ 00:00:00$|:00$/, '');
}

export function durationText(seconds: number): string {
  const size = Math.abs(seconds);
  const parts = {
    d: Math.floor(size / 86_400),
    h: Math.floor(size / 3600) % 24,
    m: Math.floor(size / 60) % 60,
    s: Number((size % 60).toFixed(3)),
  };
  const text = Object.entries(parts)
    .flatMap(([unit, count]) => (count ? `${count}${unit}` : []))
    .join(' ');
  return `${seconds < 0 ? '-' : ''}${text || '0s'}`;
}
