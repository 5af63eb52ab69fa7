// Blocks of text that merely stand next to each other: addresses, and cards without a frame.
import { boundsOf, type Run, widthOf } from '../page.js';
import { share } from '../statistics.js';
import { STARTS_LOWER, wordCount } from '../text.js';
import type { Draft } from './draft.js';
import { isValue } from './figures.js';
import { runsPastLabels } from './neighbours.js';
import { entriesByColumn, figureColumnsOf } from './table-lines.js';

/** The text of the narrowest card fills this share of the width of the widest. */
const ALIKE = 0.6;
const PARTY =
  /^(?:(?:bill(?:ed)?|ship(?:ped)?|sold|deliver(?:ed)?|invoiced?|remit|pay|issued|send) (?:to|from|by)|(?:billing|shipping|delivery|invoice) address|rechnungsadresse|lieferadresse)\b/i;
const STREET =
  /\b(?:street|st|road|rd|avenue|ave|lane|ln|drive|way|boulevard|blvd|suite|court|close|place|square|rue|via|calle|p\.?o\.? box)\b|(?:stra(?:ß|ss)e|str\.|weg|platz|allee|gasse|straat) ?\d/i;
const POSTCODE =
  /\b[A-Z]{2},? \d{4,5}\b|\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|^(?:[A-Z]{1,2}-)?\d{4,5} \p{Lu}|\b[A-Z]\d[A-Z] \d[A-Z]\d\b/u;
/** In lines, with a name, a department and a tax number. */
const LONGEST_ADDRESS = 10;
/** In ems: a wider gap between two lines of a card's text would be a row. */
const WIDEST_LEADING = 0.6;

/** A column of addresses has a street in every line; one address has a single street. */
function isAddress(runs: readonly Run[]): boolean {
  if (runs.length < 2 || runs.length > LONGEST_ADDRESS) return false;
  const [streets = 0, postcodes = 0] = [STREET, POSTCODE].map(
    (sign) => runs.filter(({ text }) => sign.test(text) && /\d/.test(text)).length,
  );
  if (streets > 2 || postcodes > 2 || (runs.length <= 3 && Math.max(streets, postcodes) > 1)) return false;
  return (
    PARTY.test(runs[0]?.text ?? '') ||
    (streets === 1 && runs.length <= 6) ||
    (postcodes > 0 && streets > 0) ||
    (postcodes === 1 && runs.length <= 6)
  );
}

/** One paragraph, with or without a title. */
function isCard(runs: readonly Run[]): boolean {
  const text = runs.slice(runs[0]?.bold ? 1 : 0);
  const isTight = text.every(
    (run, index) => index === 0 || run.top - (text[index - 1] as Run).bottom < WIDEST_LEADING * run.size,
  );
  return (
    text.length > 1 &&
    isTight &&
    share(text.slice(1), (run) => STARTS_LOWER.test(run.text)) >= 0.5 &&
    wordCount(text[0]?.text ?? '') >= 4
  );
}

/** The text of each block from left to right, or `undefined` if the columns belong together. Labels keep their values. */
export function blocksSideBySide({ lines, width }: Draft): Run[][] | undefined {
  if (width < 2) return undefined;
  const byColumn = entriesByColumn(lines);
  const columns = Array.from({ length: width }, (_, column) => byColumn.get(column)?.map(({ run }) => run) ?? []);
  const widths = columns.map((runs) => widthOf(boundsOf(runs)));
  if (columns.every(isCard) && Math.min(...widths) > ALIKE * Math.max(...widths)) return columns;
  if (width <= 3 && figureColumnsOf(lines).size === 0 && runsPastLabels(lines, 1, widths[1] ?? 0)) return columns;
  if (lines.filter(({ isDivided }) => isDivided).length > 1) return undefined;

  const areLabels = (runs: readonly Run[]): boolean => share(runs, ({ text }) => text.endsWith(':')) > 0.5;
  const areValues = (runs: readonly Run[]): boolean => share(runs, ({ text }) => isValue(text)) >= 0.5;
  const blocks: Run[][] = [];
  let isClosed = true;
  columns.forEach((runs, index) => {
    const before = columns[index - 1] ?? [];
    const hasLabels =
      !isClosed && (areLabels(before) || (blocks.at(-1)?.length === before.length && !PARTY.test(runs[0]?.text ?? '')));
    const standsAlone = isAddress(runs) && !areLabels(runs) && !hasLabels && !areValues(columns[index + 1] ?? []);
    // Beside an address stand contact and bank details, which are no labels for the column after them.
    const followsDetails =
      blocks.length > 1 &&
      blocks.at(-1)?.length === before.length &&
      !areValues(runs) &&
      share(before, ({ text }) => /[\d@]|www/.test(text)) > 0.5;
    if (isClosed || standsAlone || followsDetails) blocks.push([]);
    blocks.at(-1)?.push(...runs);
    isClosed = standsAlone;
  });
  return blocks.length > 1 ? blocks : undefined;
}
