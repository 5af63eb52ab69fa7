import { posix } from 'node:path';
import {
  child,
  childElements,
  descendants,
  localName,
  textOf,
  type XmlElement,
  type XmlNode,
} from '../../../containers/xml.js';
import { withZip, type ZipArchive } from '../../../containers/zip-archive.js';
import type { ReadContext } from '../../../types.js';
import { encryptedDocument } from '../../office/encrypted.js';
import { packageMetadata } from '../../office/metadata.js';
import { withFlatOdf } from '../../office/odf/flat.js';
import { loadPictures } from '../../office/packed-pictures.js';
import { chartPart } from '../chart-data.js';
import { addMarginText, FIELD } from '../margin-text.js';
import { byteProgress } from '../progress.js';
import { Workbook, type Drawing, type Sheet } from '../workbook.js';
import { streamXml } from '../xml-stream.js';
import { ContentHandler } from './content.js';
import { Fonts } from './fonts.js';

/** `$Sales.$B$2:.$B$9` or `Sales.B2:Sales.B9` becomes `Sales!B2:B9`. */
function excelReference(address: string | undefined): string | undefined {
  return address?.replace(
    /^\$?('(?:[^']|'')*'|[^.]*)\.([$\w]+)(?:(:)(?:'(?:[^']|'')*'|[^.]*)\.([$\w]+))?$/,
    '$1!$2$3$4',
  );
}

function chartOf(chart: XmlElement): Drawing {
  const titleOf = (holder: XmlElement, name = 'title'): string =>
    descendants(child(holder, name), 'p').map(textOf).join(' ');
  const cellsOf = (source?: XmlElement): string | undefined => excelReference(source?.attributes['cell-range-address']);
  const plot = child(chart, 'plot-area');
  let categories = cellsOf(descendants(plot, 'categories')[0]);
  const series = childElements(plot, 'series').map((source) => {
    // A scatter series that names no x values uses those of the one before.
    categories = cellsOf(childElements(source, 'domain').at(-1)) ?? categories;
    const { 'label-cell-address': name, 'values-cell-range-address': values } = source.attributes;
    return { name: excelReference(name), values: excelReference(values), categories };
  });
  const title = [titleOf(chart), titleOf(chart, 'subtitle')].filter(Boolean).join(': ');
  const kind = localName(chart.attributes.class ?? 'data').replace('circle', 'pie');
  return {
    chart: chartPart(
      kind,
      title,
      childElements(plot, 'axis').map((axis) => titleOf(axis)),
      series,
    ),
  };
}

function withFields(node: XmlNode): string {
  if (typeof node === 'string') return node;
  if (node.name === 's' || node.name === 'tab') return ' ';
  return ['p', 'span', 'a'].includes(node.name) ? node.children.map(withFields).join('') : FIELD;
}

function addMarginTexts(sheet: Sheet, page: XmlElement | undefined): void {
  for (const margin of childElements(page).filter(({ attributes }) => attributes.display !== 'false')) {
    for (const paragraph of descendants(margin, 'p')) addMarginText(sheet, withFields(paragraph));
  }
}

async function readPackage(archive: ZipArchive, context: ReadContext): Promise<Workbook> {
  if ((await archive.bytes('META-INF/manifest.xml'))?.includes('encryption-data')) throw encryptedDocument();
  const content = archive.member('content.xml');
  const workbook = new Workbook();
  workbook.metadata = await packageMetadata(archive);
  const optionalPart = (name: string): Promise<XmlElement | undefined> => archive.xml(name).catch(() => undefined);
  const shared = await optionalPart('styles.xml');
  const handler = new ContentHandler(workbook, new Fonts(shared));
  if (content) await streamXml(content, handler, byteProgress(context, content.size));
  if (workbook.sheets.length === 0) throw new Error('the file holds no sheets');

  for (const { sheet, folder } of handler.embedded) {
    const chart = child(await optionalPart(posix.join(folder, 'content.xml')), 'body', 'chart', 'chart');
    if (chart && folder) sheet.drawings.push(chartOf(chart));
    else workbook.warnLeftOut('An embedded file', sheet);
  }
  const pages = childElements(child(shared, 'master-styles'), 'master-page');
  for (const [sheet, name] of handler.pageStyles)
    addMarginTexts(
      sheet,
      pages.find(({ attributes }) => attributes.name === name),
    );
  if (context.options.pictures === 'link') await loadPictures(workbook.pictures(), archive);
  return workbook;
}

export function readFlatOds(context: ReadContext): Promise<Workbook> {
  return withFlatOdf(context.path, (archive) => readPackage(archive, context));
}

export function readOds(context: ReadContext): Promise<Workbook> {
  return withZip(context.path, (archive) => readPackage(archive, context));
}
