function escapeCell(text: string): string {
  if (!/[|\r\n]/.test(text)) return text.trim();
  return text
    .trim()
    .replace(/(\\*)\|/g, '$1$1\\|')
    .replace(/[ \t]*(?:\r\n|[\r\n])\s*/g, '<br>');
}

/** One row of `width` cells. For writers that stream rows; others use `markdownTable`. */
export function tableRow(cells: readonly (string | undefined)[], width: number): string {
  let line = '|';
  for (let column = 0; column < width; column++) line += ` ${escapeCell(cells[column] ?? '')} |`;
  return line;
}

export function tableSeparator(width: number): string {
  return `|${' --- |'.repeat(width)}`;
}

/** The first row is the header, and the table is as wide as its widest row, so no cell is lost. */
export function markdownTable(rows: readonly (readonly (string | undefined)[])[]): string {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  if (width === 0) return '';
  const lines = rows.map((row) => tableRow(row, width));
  lines.splice(1, 0, tableSeparator(width));
  return lines.join('\n');
}
