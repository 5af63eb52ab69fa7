import { child, childElements, textOf, type XmlElement, type XmlNode } from '../../containers/xml.js';
import { inlinePlain } from '../../writers/plain.js';
import { parseArea } from './address.js';
import type { Workbook } from './workbook.js';

/** Each part is a reference such as `'Sales 2024'!B2:B9`. */
export interface SeriesSource {
  name?: string;
  /** The name itself, where it was typed in and is in no cell. */
  label?: string;
  categories?: string;
  values?: string;
}

function element(name: string, children: XmlNode[], attributes: Record<string, string> = {}): XmlElement {
  return { name, prefix: '', attributes, children };
}

export function sheetReference(sheetName: string, area: string): string {
  return `'${sheetName.replaceAll("'", "''")}'!${area}`;
}

/** States a chart of another format as a DrawingML chart part, so that one writer serves all. */
export function chartPart(kind: string, title: string, axisTitles: string[], series: SeriesSource[]): XmlElement {
  const titled = (text: string): XmlElement => element('title', [element('v', [text])]);
  const source = (name: string, reference = ''): XmlElement =>
    element(name, [element('strRef', [element('f', [reference])])]);
  const plotted = series.map(({ name, label = '', categories, values }) =>
    element('ser', [
      name ? source('tx', name) : element('tx', [element('v', [label])]),
      source('cat', categories),
      source('val', values),
    ]),
  );
  const axes = axisTitles.map((text) => element('axis', [titled(text)]));
  return element('chartSpace', [
    element('chart', [titled(title), element('plotArea', [element(`${kind}Chart`, plotted), ...axes])]),
  ]);
}

function pointsAt(reference: string, workbook: Workbook): XmlElement[] | undefined {
  const split = reference.lastIndexOf('!');
  const name = reference
    .slice(0, split)
    .replace(/^'(.*)'$/, '$1')
    .replaceAll("''", "'");
  const sheet = workbook.sheets.find((candidate) => candidate.name === name);
  const area = parseArea(reference.slice(split + 1));
  if (!sheet || !area) return undefined;
  const runsAcross = area.right - area.left > area.bottom - area.top;
  const labels = new Map<number, string>();
  for (const { row, column, content } of sheet.cellsIn(area)) {
    // A chart shows a cell without its marks, which would make 106 of an exponent.
    const text = inlinePlain(content);
    const index = runsAcross ? column - area.left : row - area.top;
    labels.set(index, labels.has(index) ? `${labels.get(index)} / ${text}` : text);
  }
  return [...labels].map(([index, text]) => element('pt', [element('v', [text])], { idx: String(index) }));
}

/** Most producers other than Excel store only where a chart's data is; this copies it in from the cells. */
export function fillChartData(node: XmlElement, workbook: Workbook): void {
  const reference = node.name.endsWith('Ref') ? textOf(child(node, 'f')) : '';
  if (!reference) return childElements(node).forEach((inner) => fillChartData(inner, workbook));
  if (childElements(node).some((cache) => child(cache, 'pt') ?? child(cache, 'lvl'))) return;
  const points = pointsAt(reference, workbook);
  if (points) node.children = [element('strCache', points)];
  else workbook.warnings.add(`The chart data at ${reference} could not be found and was left out.`);
}
