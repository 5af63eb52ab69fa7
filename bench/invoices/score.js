const bare = (text) => text.replace(/<br>|[\s\\]/g, '').toLowerCase();

function tablesIn(markdown) {
  const cellsOf = (line) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map(bare);
  return (markdown.match(/(?:^\|.*\n?)+/gm) ?? []).map((table) =>
    table.trim().split('\n').toSpliced(1, 1).map(cellsOf),
  );
}

/**
 * For each item, three marks, each stricter than the last. `inRow`: one row has its whole name, no other item's, and
 * each of its amounts in a cell of its own. `underHeading`: each amount is in the column with its heading. `whole`:
 * the row has the item's description too, and no one else's.
 */
export function scoreItems(markdown, { columns, items }) {
  const rows = tablesIn(markdown).flatMap((table) => table.map((cells) => ({ cells, header: table[0] })));
  const names = items.map(({ name }) => bare(name));
  return items.map(({ name, details, cells: wanted }, index) => {
    const amounts = columns.flatMap(({ heading, isAmount }, at) =>
      isAmount && wanted[at] ? [[bare(heading), bare(wanted[at])]] : [],
    );
    const holds = ({ cells }, own) => cells.some((cell) => cell.includes(own));
    const row = rows.find((candidate) => holds(candidate, names[index]));
    const count = (values, value) => values.filter((other) => other === value).length;
    const values = amounts.map(([, value]) => value);
    const inRow =
      !!row &&
      names.filter((other) => holds(row, other)).length === 1 &&
      values.every((value) => count(row.cells, value) >= count(values, value));
    const underHeading = inRow && amounts.every(([heading, value]) => row.cells[row.header.indexOf(heading)] === value);
    return { name, inRow, underHeading, whole: underHeading && row.cells.includes(bare([name, ...details].join(''))) };
  });
}
