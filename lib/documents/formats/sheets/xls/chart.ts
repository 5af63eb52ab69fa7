import { cellName } from '../address.js';
import { chartPart, sheetReference, type SeriesSource } from '../chart-data.js';
import type { Drawing } from '../workbook.js';
import type { Globals } from './globals.js';
import { RECORD, StringReader, type BiffRecord } from './records.js';

const SERIES_PARTS = ['name', 'values', 'categories'] as const;
const TOKEN = { cell: 0x1a, area: 0x1b };
const KINDS = new Map([
  [0x1017, 'bar'],
  [0x1018, 'line'],
  [0x1019, 'pie'],
  [0x101a, 'area'],
  [0x101b, 'scatter'],
  [0x103e, 'radar'],
]);
const LINKED_TO = { chart: 1, axes: [2, 3, 7] };

/** The cells that a BRAI record points at, when its formula is a single cell or area. */
function referenceIn(data: Buffer, { sheets, referencedSheets }: Globals): string | undefined {
  const token = (data[8] ?? 0) & 0x1f;
  if (token !== TOKEN.cell && token !== TOKEN.area) return undefined;
  const sheet = sheets[referencedSheets[data.readUInt16LE(9)] ?? -1];
  const cell = (rowAt: number, columnAt: number): string => cellName(data.readUInt16LE(rowAt), data[columnAt]!);
  return sheet && sheetReference(sheet.name, token === TOKEN.cell ? cell(11, 13) : `${cell(11, 15)}:${cell(13, 17)}`);
}

/** Reads a chart substream. `isWhole` is false when some series has its data elsewhere than in one range of cells. */
export function readChart(records: BiffRecord[], globals: Globals): { drawing: Drawing; isWhole: boolean } {
  const series: SeriesSource[] = [];
  const axisTitles: string[] = [];
  let title = '';
  // A name or reference belongs to the series or the text label that was opened last.
  let owner: SeriesSource = {};
  for (const record of records) {
    const { type, data } = record;
    if (type === RECORD.series) series.push((owner = {}));
    else if (type === RECORD.text) owner = {};
    else if (type === RECORD.seriesText) owner.label = new StringReader(record, 2, globals.charset).string(1);
    else if (type === RECORD.brai && data[0]! < SERIES_PARTS.length)
      owner[SERIES_PARTS[data[0]!]!] = referenceIn(data, globals);
    else if (type === RECORD.objectLink && owner.label) {
      if (data[0] === LINKED_TO.chart) title = owner.label;
      else if (LINKED_TO.axes.includes(data[0]!)) axisTitles.push(owner.label);
    }
  }
  const kind = records.map(({ type }) => KINDS.get(type)).find(Boolean) ?? 'data';
  return {
    drawing: { chart: chartPart(kind, title, axisTitles, series) },
    isWhole: series.every(({ values }) => values),
  };
}
