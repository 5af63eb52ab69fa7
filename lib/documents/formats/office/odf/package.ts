import { posix } from 'node:path';
import { child, childElements, descendants, localName, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import { checkBox, formulaSpan, table, type Block, type Span } from '../../../model/index.js';
import { chartCaption, chartNumber, ISO_DATE_CODE, isLikelyDay } from '../chart.js';
import { encryptedDocument } from '../encrypted.js';
import { Margins } from '../margins.js';
import { orWarning } from '../part.js';
import { acceptDeletions } from './deletions.js';
import { OdfStyles } from './styles.js';

export interface OdfPackage {
  body: XmlElement;
  styles: OdfStyles;
  masterPages: XmlElement[];
  pageLayouts: XmlElement[];
  /** Automatic styles are private to a part, so master pages have their own. */
  masterStyles: OdfStyles;
  /** Formulas and charts, by folder. */
  objects: Map<string, Span | Block[]>;
  /** The value each form control shows, by id. */
  controls: Map<string | undefined, string>;
  margins: Margins;
}

export function objectFolder(href: string | undefined): string {
  return posix.join(href ?? '', '.').replace(/\/$/, '');
}

function chartBlocks(chart: XmlElement): Block[] {
  const words = (holder: XmlElement | undefined): string => childElements(holder, 'p').map(textOf).join(' ');
  const axes = descendants(chart, 'axis').map((axis) => words(child(axis, 'title')));
  const hasDateAxis = descendants(chart, 'axis').some(
    (axis) => axis.attributes['axis-type'] === 'date' || child(axis, 'date-scale'),
  );
  const cellText = (cell: XmlElement, column: number): string => {
    const { value = '' } = cell.attributes;
    if (hasDateAxis && column === 0 && isLikelyDay(value)) return chartNumber(value, ISO_DATE_CODE);
    return value === 'NaN' ? '' : words(cell);
  };
  const rows = descendants(chart, 'table-row').map((row) => childElements(row, 'table-cell').map(cellText));
  return [
    ...chartCaption(
      words(child(chart, 'title')),
      localName(chart.attributes.class ?? '').replace('circle', 'pie'),
      axes,
    ),
    ...table(rows),
  ];
}

function controlValue(control: XmlElement): string {
  const {
    label = '',
    value = '',
    'current-value': typed,
    'current-state': state,
    'current-selected': selected,
  } = control.attributes;
  if (control.name === 'checkbox' || control.name === 'radio')
    return `${checkBox(state === 'checked' || selected === 'true')} ${label}`.trim();
  const chosen = childElements(control, 'option').filter(({ attributes }) => attributes['current-selected'] === 'true');
  return chosen.map(({ attributes }) => attributes.label).join(', ') || (typed ?? (label || value));
}

async function readObject(archive: ZipArchive, part: string): Promise<Span | Block[] | undefined> {
  const root = await archive.xml(part);
  if (root?.name !== 'math') {
    const chart = child(root, 'body', 'chart', 'chart');
    return chart && chartBlocks(chart);
  }
  const { MathMLToLaTeX } = await import('mathml-to-latex');
  const mathml = String(await archive.bytes(part))
    .replace(/<\?.*?\?>|<!DOCTYPE[^>]*>/gs, '')
    .replace(/(<\/?)\w+:/g, '$1')
    .replace(/<annotation[\s>].*?<\/annotation>|<\/?semantics>/gs, '');
  return formulaSpan(MathMLToLaTeX.convert(mathml).replace(/\s+/g, ' ').trim(), false);
}

export async function openOdfPackage(archive: ZipArchive, kind: 'text' | 'presentation'): Promise<OdfPackage> {
  if (descendants(await archive.xml('META-INF/manifest.xml'), 'encryption-data').length > 0) throw encryptedDocument();
  const [content, shared] = await Promise.all([archive.xml('content.xml'), archive.xml('styles.xml')]);
  const body = child(content, 'body', kind);
  if (!body) throw new Error('the file has no document body');
  acceptDeletions(body);

  const margins = new Margins();
  const objects: OdfPackage['objects'] = new Map();
  for (const { name } of archive.members.filter((member) => /^[^/]+\/content\.xml$/.test(member.name))) {
    const object = await orWarning(margins.warnings, 'An embedded object', () => readObject(archive, name));
    objects.set(posix.dirname(name), object ?? []);
  }
  const forms = descendants(body, 'form').flatMap((form) => childElements(form));
  const controls = new Map(forms.map((control) => [control.attributes.id, controlValue(control)]));
  const stylesOf = (part: XmlElement | undefined): OdfStyles =>
    new OdfStyles([child(shared, 'styles'), child(part, 'automatic-styles')]);
  const masterPages = childElements(child(shared, 'master-styles'), 'master-page');
  const pageLayouts = childElements(child(shared, 'automatic-styles'), 'page-layout');
  return {
    body,
    styles: stylesOf(content),
    masterPages,
    pageLayouts,
    masterStyles: stylesOf(shared),
    objects,
    controls,
    margins,
  };
}
