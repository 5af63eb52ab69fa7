import type { ReadContext, Reader } from '../../types.js';
import { anydocFallback } from '../office/anydoc.js';
import type { Workbook } from './workbook.js';

function workbookReader(name: string, parse: (context: ReadContext) => Promise<Workbook>): Reader {
  return {
    name,
    native: false,
    async read(context) {
      const { workbookBlocks } = await import('./layout/workbook-blocks.js');
      return workbookBlocks(await parse(context), context.options);
    },
  };
}

const valuesOnly = anydocFallback('The workbook is damaged or unusual: only its cell values were read.');

/** Last, because it loses comments, links and charts. */
const anydoc: Reader = {
  ...valuesOnly,
  async read(context) {
    if (context.options.tables === 'csv') throw new Error('it cannot write CSV');
    return valuesOnly.read(context);
  },
};

export const readers: Record<string, Reader[]> = {
  xlsx: [
    workbookReader('xlsx', async (context) => (await import('./xlsx/read-xlsx.js')).readXlsx(context)),
    workbookReader('exceljs', async (context) =>
      (await import('./xlsx/read-with-exceljs.js')).readWithExceljs(context),
    ),
    anydoc,
  ],
  xls: [workbookReader('xls', async (context) => (await import('./xls/read-xls.js')).readXls(context)), anydoc],
  ods: [workbookReader('ods', async (context) => (await import('./ods/read-ods.js')).readOds(context)), anydoc],
  fods: [workbookReader('fods', async (context) => (await import('./ods/read-ods.js')).readFlatOds(context))],
  csv: [{ name: 'csv', native: false, read: async (context) => (await import('./csv/read-csv.js')).readCsv(context) }],
};
