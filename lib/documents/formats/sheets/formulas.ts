import { columnName, columnOf } from './address.js';

const LITERAL_OR_REFERENCE = /"[^"]*"|'[^']*'|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(!])/g;

/** The formula as it reads when filled `down` and `across`: a shared formula is stored for its first cell only. */
export function shiftFormula(formula: string, down: number, across: number): string {
  return formula.replace(
    LITERAL_OR_REFERENCE,
    (whole, fixedColumn: string, letters: string | undefined, fixedRow: string, row: string) => {
      if (!letters) return whole;
      const column = Math.max(0, columnOf(letters) + (fixedColumn ? 0 : across));
      return `${fixedColumn}${columnName(column)}${fixedRow}${Number(row) + (fixedRow ? 0 : down)}`;
    },
  );
}

/** The address in a formula such as `HYPERLINK("https://example.org", "Site")`. */
export function linkInFormula(formula: string): string | undefined {
  return /^(?:of:)?=?HYPERLINK\(\s*"([^"#][^"]*)"\s*[,;)]/i.exec(formula)?.[1];
}
