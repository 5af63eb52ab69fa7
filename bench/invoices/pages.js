// A ledger as a web page, which Chromium and LibreOffice both print.
const SELLER = '<b>Greenway Supplies Ltd</b><br>9 Depot Road<br>Portley PT4 7QA';
const BUYER = '<b>Bill to:</b><br>Maple Court Flats<br>120 Station Street<br>Ashby, OH 44101';
const RECEIVER = '<b>Ship to:</b><br>The caretaker<br>4 Mill Lane<br>Wicken, OH 44230';
const FACTS = [
  ['Number:', 'A-5512'],
  ['Date:', '6 May 2025'],
  ['Account:', '5521-0934'],
  ['Terms:', 'Net 14'],
];
const TERMS =
  'Payment is due within fourteen days. Please quote the number above when you pay, and tell us at once if anything on this page seems wrong to you.';

const rule = (side, width = 1) => `border-${side}:${width}px solid #555;`;

/** Each gives the style of a cell from its row: -1 for the header, else the index of the item. */
const RULINGS = {
  none: () => '',
  underHeader: (row) => (row < 0 ? rule('bottom', 2) : ''),
  across: () => rule('bottom'),
  grid: () => 'border:1px solid #555;',
  down: (row, last) =>
    rule('left') + rule('right') + (row < 0 ? rule('top') : '') + (row < 0 || row === last ? rule('bottom') : ''),
  boxedHeader: (row) => (row < 0 ? 'border:1px solid #555;' : ''),
  darkHeader: (row) => (row < 0 ? 'background:#234;color:#fff;' : ''),
  zebra: (row) => (row % 2 ? 'background:#e8edf2;' : ''),
};

function letterhead({ title }, { pick }) {
  const facts = `<table>${FACTS.map(([label, value]) => `<tr><td>${label}<td align=right>${value}`).join('')}</table>`;
  const box = (html) =>
    `<div style="border:1px solid #888;border-radius:6px;padding:8px;margin-right:14px">${html}</div>`;
  const row = (...cells) =>
    `<table width=100%><tr valign=top>${cells.map((cell) => `<td width=${Math.floor(100 / cells.length)}%>${cell}`).join('')}</table>`;
  const strip = `<table width=100%><tr>${FACTS.map(([label]) => `<td><b>${label.slice(0, -1)}</b>`).join('')}<tr>${FACTS.map(([, value]) => `<td>${value}`).join('')}</table>`;
  const parts = pick(
    row(BUYER, RECEIVER, facts),
    row(BUYER, facts),
    row(box(BUYER), box(RECEIVER)),
    `${row(BUYER, RECEIVER)}<br>${strip}`,
  );
  return `${row(SELLER, `<h1 align=right>${title}</h1>`)}<br>${parts}<div style="height:${pick(8, 20, 40)}px"></div>`;
}

function itemTable({ columns, items, totals }, look, { pick, chance }) {
  const padding = look.padding ?? pick(1, 3, 6, 10);
  const [valign, isNameBold, isHeadingLeft] = [look.valign ?? 'top', chance(0.3), chance(0.15)];
  const detailStyle = pick('', 'font-size:85%;color:#555', 'font-style:italic');
  const cell = (tag, html, align, row, more = '') =>
    `<${tag} ${more} align=${align} valign=${row < 0 ? 'bottom' : valign} style="padding:${padding}px 6px;${RULINGS[look.ruling](row, items.length - 1)}">${html}</${tag}>`;
  const nameAt = columns.findIndex(({ isName }) => isName);
  const header = columns.map(({ heading, align, isName }) =>
    cell('th', heading, isHeadingLeft ? 'left' : align, -1, isName ? `width=${pick(32, 45)}%` : ''),
  );
  const rows = items.map(({ cells, details, section }, row) => {
    const described = details.map((detail) => `<span style="${detailStyle}">${detail}</span>`).join('<br>');
    const name = (text) =>
      (isNameBold && !section && details.length > 0 ? `<b>${text}</b>` : text) +
      (described && !look.hasDetailRows ? `<br>${described}` : '');
    const own = cells.map((text, at) =>
      cell('td', at === nameAt ? name(text) : text, columns[at].align, row, at === nameAt ? '' : 'nowrap'),
    );
    const above = section
      ? `<tr><td colspan=${columns.length} style="padding:${padding + 8}px 6px ${padding}px"><b>${section}</b>`
      : '';
    const below =
      described && look.hasDetailRows
        ? `<tr>${'<td>'.repeat(nameAt)}<td colspan=${columns.length - nameAt} style="padding:0 6px ${padding}px">${described}`
        : '';
    return `${above}<tr style="break-inside:avoid">${own.join('')}${below}`;
  });
  const sums = (span) =>
    totals
      .map(
        ([label, value]) =>
          `<tr><td colspan=${span} align=right style="padding:3px 6px"><b>${label}</b><td align=right nowrap style="padding:3px 6px">${value}`,
      )
      .join('');
  const isApart = chance(0.5);
  return `<table width=100% cellspacing=0 cellpadding=3 style="border-collapse:collapse"><thead><tr>${header.join('')}</thead>${rows.join('')}${isApart ? '' : sums(columns.length - 1)}</table>
    ${isApart ? `<br><table width=100%><col width=80%>${sums(1)}</table>` : ''}`;
}

/** As a till or an old accounting program prints it: one fixed-width font, and spaces. */
function typed({ columns, items, totals }) {
  const widths = columns.map(({ heading }, at) =>
    Math.max(heading.length, ...items.map(({ cells }) => cells[at].length)),
  );
  const line = (cells) =>
    cells.map((text, at) => (columns[at].isAmount ? text.padStart(widths[at]) : text.padEnd(widths[at]))).join('  ');
  const header = line(columns.map(({ heading }) => heading.toUpperCase()));
  const sums = totals.map(([label, value]) => `${label}  ${value.padStart(14)}`.padStart(header.length));
  const dashes = '-'.repeat(header.length);
  return `<pre style="font:${Math.min(12, 1080 / header.length)}px 'Liberation Mono'">${[header, dashes, ...items.map(({ cells }) => line(cells)), dashes, ...sums].join('\n')}</pre>`;
}

export function pageOf(ledger, look, random) {
  const { pick } = random;
  const font = `font:${pick(8, 9, 10)}pt/${pick(1.15, 1.3, 1.5)} '${pick('Liberation Sans', 'Liberation Serif', 'DejaVu Sans', 'Liberation Sans Narrow')}'`;
  const table = look.isTyped ? typed(ledger) : itemTable(ledger, look, random);
  const main = `${letterhead(ledger, random)}${table}<p>${TERMS}`;
  const body = look.hasSideBar
    ? `<div style="display:flex;gap:24px"><div style="width:120px;flex:none;padding-top:150px">${SELLER}<p>${TERMS}</div><div style="flex:1">${main}</div></div>`
    : look.isFramed
      ? `<div style="border:1px solid #555">${main}</div>`
      : main;
  return `<!doctype html><meta charset="utf-8"><style>body,td,th,p{${font}}th{font-weight:${pick('bold', 'bold', 'normal')}}</style>${body}`;
}
