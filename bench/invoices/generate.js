import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import ExcelJS from 'exceljs';
import { chromium } from 'playwright-core';
import { chromiumPath } from '../../tests/page/chromium.js';
import { accounts, bankStatement, invoice } from './contents.js';
import { pageOf } from './pages.js';
import { randomOf } from './random.js';

const described = (random) => invoice(random, { details: 1 });

/** Within a layout, the seed varies the columns, fonts, spacing, currency, letterhead and number of pages. */
export const LAYOUTS = {
  plain: { content: invoice, ruling: 'none' },
  'header-rule': { content: described, ruling: 'underHeader' },
  'row-rules': { content: described, ruling: 'across', valign: 'middle' },
  grid: { content: invoice, ruling: 'grid', valign: 'middle' },
  'column-rules': { content: described, ruling: 'down', isFramed: true },
  'boxed-header': { content: invoice, ruling: 'boxedHeader' },
  'detail-rows': { content: described, ruling: 'darkHeader', hasDetailRows: true },
  zebra: { content: invoice, ruling: 'zebra', valign: 'bottom' },
  centred: { content: described, ruling: 'darkHeader', valign: 'middle', padding: 6 },
  'side-bar': { content: invoice, ruling: 'underHeader', hasSideBar: true },
  typed: { content: (random) => invoice(random, { details: 0 }), isTyped: true },
  'bank-plain': { content: bankStatement, ruling: 'underHeader' },
  'bank-last-line': { content: bankStatement, ruling: 'underHeader', valign: 'bottom' },
  'bank-zebra': { content: bankStatement, ruling: 'zebra' },
  'bank-columns': { content: bankStatement, ruling: 'down' },
  accounts: { content: accounts, ruling: 'underHeader', valign: 'bottom' },
  'writer-grid': { content: invoice, ruling: 'grid', program: 'writer' },
  'writer-rules': { content: described, ruling: 'across', program: 'writer' },
  'writer-bank': { content: bankStatement, ruling: 'none', program: 'writer' },
  'calc-invoice': { content: invoice, program: 'calc' },
  'calc-bank': { content: bankStatement, program: 'calc' },
};

const RUNNING = '<div style="font:8px sans-serif;width:100%;margin:0 40px;display:flex;justify-content:space-between">';
const PRINTING = {
  displayHeaderFooter: true,
  headerTemplate: `${RUNNING}<span>Greenway Supplies Ltd</span><span>Account 5521-0934</span></div>`,
  footerTemplate: `${RUNNING}<span>Registered in Portley, no. 0447120</span><span>Page <span class=pageNumber></span> of <span class=totalPages></span></span></div>`,
};

function workbookOf({ title, columns, items, totals }, { pick, chance }) {
  const book = new ExcelJS.Workbook();
  const sheet = book.addWorksheet(title, {
    pageSetup: { fitToPage: true, fitToHeight: 0, showGridLines: chance(0.3), printTitlesRow: '3:3' },
  });
  const [vertical, padding] = [pick('top', 'bottom'), pick(0, 6)];
  sheet.columns = columns.map(({ isName, align }) => ({
    width: isName ? 42 : 17,
    style: { alignment: { horizontal: align, indent: 1, vertical, wrapText: isName } },
  }));
  sheet.addRows([[title], []]);
  sheet.addRow(columns.map(({ heading }) => heading)).font = { bold: true };
  for (const { name, details, cells } of items) {
    const lines = [name, ...details].flatMap((text) => text.match(/\S.{0,33}(?= |$)/g));
    sheet.addRow(cells.map((text) => (text === name ? lines.join('\n') : text))).height = 15 * lines.length + padding;
  }
  for (const total of totals) sheet.addRow([...columns.slice(2).map(() => ''), ...total]);
  return book.xlsx.writeBuffer();
}

function printWithOffice(folder, files, ...flags) {
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'office'))}`;
  return promisify(execFile)('soffice', [profile, '--headless', ...flags, '--convert-to', 'pdf', ...files], {
    cwd: folder,
  });
}

/** Writes `each` PDFs of every layout into the folder, and gives the name, layout and true contents of each. */
export async function generate(folder, seed, each) {
  const browser = await chromium.launch({ executablePath: chromiumPath });
  const made = [];
  const sources = { writer: [], calc: [] };
  try {
    const page = await browser.newPage();
    for (const [layout, look] of Object.entries(LAYOUTS)) {
      for (let copy = 1; copy <= each; copy++) {
        const random = randomOf(10_000 * seed + made.length);
        const [name, ledger] = [`${layout}-${copy}`, look.content(random)];
        made.push({ name, layout, ledger });
        if (look.program) {
          const file = `${name}.${look.program === 'calc' ? 'xlsx' : 'html'}`;
          await writeFile(
            join(folder, file),
            look.program === 'calc' ? await workbookOf(ledger, random) : pageOf(ledger, look, random),
          );
          sources[look.program].push(file);
          continue;
        }
        await page.setContent(pageOf(ledger, look, random));
        const margin = { top: 70, bottom: 70, left: 40, right: 40 };
        await page.pdf({
          path: join(folder, `${name}.pdf`),
          format: random.pick('A4', 'Letter'),
          printBackground: true,
          margin,
          ...(random.chance(0.5) && PRINTING),
        });
      }
    }
  } finally {
    await browser.close();
  }
  await printWithOffice(folder, sources.writer, '--infilter=HTML (StarWriter)');
  await printWithOffice(folder, sources.calc);
  return made;
}
