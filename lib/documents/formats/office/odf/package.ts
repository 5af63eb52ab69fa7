import { posix } from 'node:path';
import { child, childElements, descendants, localName, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import type { Block } from '../blocks.js';
import { chartCaption } from '../chart.js';
import { encryptedDocument } from '../encrypted.js';
import { mathSpan, type Span } from '../inline.js';
import { Margins } from '../margins.js';
import { orWarning } from '../part.js';
import { checkBox } from '../../../model/symbol-fonts.js';
import { OdfStyles } from './styles.js';

export interface OdfPackage {
  body: XmlElement;
  styles: OdfStyles;
  masterPages: XmlElement[];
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
  const rows = descendants(chart, 'table-row').map((row) =>
    childElements(row, 'table-cell').map((cell) => (cell.attributes.value === 'NaN' ? '' : words(cell))),
  );
  return [
    ...chartCaption(words(child(chart, 'title')), localName(chart.attributes.class ?? ''), axes.filter(Boolean)),
    { kind: 'table', rows },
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
  return mathSpan(MathMLToLaTeX.convert(mathml).replace(/\s+/g, ' ').trim(), false);
}

export async function openOdfPackage(archive: ZipArchive, kind: 'text' | 'presentation'): Promise<OdfPackage> {
  if (descendants(await archive.xml('META-INF/manifest.xml'), 'encryption-data').length > 0) throw encryptedDocument();
  const [content, shared] = await Promise.all([archive.xml('content.xml'), archive.xml('styles.xml')]);
  const body = child(content, 'body', kind);
  if (!body) throw new Error('the file has no document body');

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
  return { body, styles: stylesOf(content), masterPages, masterStyles: stylesOf(shared), objects, controls, margins };
}
