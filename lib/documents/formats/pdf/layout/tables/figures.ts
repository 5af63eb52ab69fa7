// What the text of a cell is. The kind of text says more about a table's shape than its place does.
import { isNumeric, STARTS_LOWER } from '../text.js';

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|AED|SGD|HKD|BRL|MXN|Rs\.?|RM|Rp|kr\.?|zł|Kč|Ft|Fr\.)`;
export const LONE_CURRENCY = new RegExp(`^[-−(]?${CURRENCY}$`, 'u');
/** What follows a figure and belongs to it: the side of the account, a per cent sign, a note's mark. */
export const LONE_SUFFIX = /^(?:CR|DR|Cr|Dr|OD|%|\)|\*+)$/;
const WITH_UNIT = new RegExp(
  String.raw`^[-−(]?(?:${CURRENCY} ?)?[-−(]?\d[\d.,'’ ]*\)? ?(?:${CURRENCY}|CR|DR|Cr|Dr|OD|[SHCDKMBkmx]|bn|\^\S+)?\)?$`,
  'u',
);
/** A till prints a letter or two after a price for its rate of tax. */
const WITH_TAX_CODE = /^-?\p{Sc}?\d[\d,]*[.,]\d\d-? ?[A-Z]{1,3}(?: ?[A-Z*])?$/u;
const MONTH = String.raw`(?:jan|feb|fév|m[aä]r|a[pv]r|ma[iy]|jun|jui|jul|aug|aoû|sep|o[ck]t|nov|d[eé][cz])\p{L}*\.?`;
const DATE = new RegExp(
  String.raw`^(?:\d{1,4}([./-])\d{1,2}\1\d{2,4}|\d\d/\d\d|\d\d\.\d\d\.|\d{1,2}(?:st|nd|rd|th|\.)?[ -]?${MONTH}(?:[ ,-]*\d{2,4})?|${MONTH} \d{1,2}(?:,? \d{4})?)$`,
  'iu',
);
const NO_VALUE = /^(?:[-–—−†‡#*.…:]{1,3}|n\.?\/?[ad]\.?|nil|free)$/i;
const YEAR = /^(?:19|20)\d\d(?:[-–/]\d{2,4})?\D{0,2}$/;
const DIGIT = /\d/;
const PLAIN_NUMBER = /^\d[\d,]*(?:\.\d+)?$/;

export const isDate = (text: string): boolean => text.length < 20 && DIGIT.test(text) && DATE.test(text);
export const isYear = (text: string): boolean => YEAR.test(text);

/** A number, with any sign, currency or mark that goes with it. */
export const isFigure = (text: string): boolean =>
  DIGIT.test(text) &&
  (PLAIN_NUMBER.test(text) || ((isNumeric(text) || WITH_UNIT.test(text) || WITH_TAX_CODE.test(text)) && !isDate(text)));

/** A figure, or the dash that stands for one. */
export const isValue = (text: string): boolean => isFigure(text) || (text.length < 5 && NO_VALUE.test(text));

const LISTED = /^\(?[a-z]{1,3}[.)] /;
const UNFINISHED = /(?:[,&/(]|\p{L}-|(?:^| )(?:and|or|of|the|to|for|in|on|by|with|from|per|und|für|de|et))$/u;

/** Whether the words themselves show that a line goes on from the one above. */
export function runsOn(above: string, text: string): boolean {
  if (LISTED.test(text)) return false;
  return STARTS_LOWER.test(text) || /^\((?!\d+\) )/.test(text) || UNFINISHED.test(above);
}
