import { oneLine, pictureSpan, type Picture, type Span } from '../../model/index.js';
import { attribute, childrenNamed, classOf, findElement, parentOf, rawText, type Element } from './dom.js';
import { addressOf, type Reading } from './scope.js';

/** Where scripts keep the address of a picture until it scrolls into view. `src` is then a stand-in. */
const LAZY_SOURCE = /^data-(?:src|original|(?:lazy|lazyload|original|orig|actual)-?src|lazy|lazyload)$/;
const ICON_CLASS = /(?:^|[\s_-])(?:icons?|fa[srlb]?|bi|glyphicon|mdi|octicon|lucide|feather|ti|ri)(?:[\s_-]|$)/i;
const SIGNS: [RegExp, string][] = [
  [/check(?:box)?[_-](?:empty|blank)/i, '☐'],
  [/(?:^|[\s_#/-])(?:times|xmark|x|cross|close|cancel|remove|no|ban|unchecked)(?:[\s_.-]|$)/i, '✗'],
  [/(?:^|[\s_#/-])(?:check\d?|checkmark|checked|tick|ok|yes|done)(?:[\s_.-]|$)/i, '✓'],
  [/(?:^|[\s_#/-])(?:minus|dash)(?:[\s_.-]|$)/i, '–'],
];

/** The last of a source set is by custom the largest. */
function lastOfSet(set: string | undefined): string | undefined {
  return set?.trim().split(/,\s+/).at(-1)?.split(/\s/)[0];
}

function sourceOf(image: Element): string | undefined {
  const lazy = image.attrs.find(({ name, value }) => value && LAZY_SOURCE.test(name))?.value;
  const plain = attribute(image, 'src');
  if (lazy || (plain && !plain.startsWith('data:'))) return lazy ?? plain;
  const parent = parentOf(image);
  const holders = [image, ...(parent?.tagName === 'picture' ? childrenNamed(parent, 'source') : [])];
  const sets = holders.flatMap(({ attrs }) => attrs.filter(({ name }) => name.endsWith('srcset')));
  return sets.map(({ value }) => lastOfSet(value)).find((address) => address && !address.startsWith('data:')) ?? plain;
}

function pictureAt(source: string | undefined, reading: Reading): Picture {
  const picture: Picture = { url: addressOf(source, reading) };
  const { findPicture } = reading.options;
  if (!source || !findPicture) return picture;
  const header = /^data:image\/[\w.+-]+;base64,/i.exec(source)?.[0];
  if (header) picture.bytes = Buffer.from(source.slice(header.length), 'base64');
  else findPicture(source, picture);
  return picture;
}

function isSpacer(image: Element): boolean {
  return ['width', 'height'].some((side) => /^[01](?:px)?$/.test(attribute(image, side) ?? ''));
}

/** Nothing for a spacer, a decoration, or the copy that a page holds for browsers without scripts. */
export function imageSpan(image: Element, reading: Reading): Span | undefined {
  const alt = attribute(image, 'alt');
  const description = oneLine(alt || (attribute(image, 'aria-label') ?? attribute(image, 'title') ?? ''));
  const source = sourceOf(image) ?? attribute(image, 'href');
  const isCopy = source === reading.lastPicture && parentOf(image)?.tagName === 'noscript';
  reading.lastPicture = source;
  const isLazy = source !== attribute(image, 'src');
  if (isCopy || (!description && (alt === '' || (isSpacer(image) && !isLazy)))) return undefined;
  return pictureSpan(description, pictureAt(source, reading));
}

/** What a drawing or an icon says of itself to those who cannot see it. */
export function labelOf(element: Element): string {
  const [title] = element.tagName === 'svg' ? childrenNamed(element, 'title') : [];
  const label = attribute(element, 'aria-label') ?? attribute(element, 'title') ?? attribute(element, 'data-title');
  return oneLine(label ?? (title ? rawText(title) : ''));
}

/** Whether it shows something although it holds no text. */
export function isIcon(element: Element): boolean {
  if (element.tagName === 'svg') return true;
  if (element.attrs.length === 0 || element.childNodes.length > 1) return false;
  const [only] = element.childNodes;
  // An icon font draws its icons for the characters of the private use area.
  if (only && !('value' in only && /^[\s\ue000-\uf8ff]*$/.test(only.value))) return false;
  return attribute(element, 'role') === 'img' || ICON_CLASS.test(classOf(element));
}

/** The tick, cross or dash that an icon's names show it to be. */
export function signOfIcon(icon: Element): string | undefined {
  const use = icon.tagName === 'svg' ? findElement(icon, ({ tagName }) => tagName === 'use') : undefined;
  const file = icon.tagName === 'img' ? attribute(icon, 'src')?.match(/[^/]{1,40}$/)?.[0] : undefined;
  const names = [classOf(icon), attribute(icon, 'data-icon'), use && attribute(use, 'href'), file].join(' ');
  // Classes for spacing and borders, such as `space-x-2` and `no-print`, name no icon, and Twitter's X is no cross.
  const own = names.replace(/\S*-x-\d\S*|(?:^|\s)no-\S+|\S*twitter\S*/g, '');
  return SIGNS.find(([pattern]) => pattern.test(own))?.[1];
}

/** What a cell shows that holds no text. Left blank, it would read as "no" or "nothing". */
export function iconInCell(cell: Element, reading: Reading): Span | undefined {
  const labelled = findElement(cell, (element) => labelOf(element) !== '');
  const icon = findElement(cell, (element) => (element.tagName === 'img' ? !isSpacer(element) : isIcon(element)));
  const label = labelled ? labelOf(labelled) : labelOf(cell);
  const signed = icon ?? findElement(cell, (element) => signOfIcon(element) !== undefined);
  // The cell's own class is not asked: it often names the column, as `check` or `no` may.
  const sign = signed && signOfIcon(signed);
  if (label || (sign && (icon || sign !== '–'))) return { text: label || sign! };
  if (!icon) return undefined;
  if (icon.tagName === 'img') return pictureSpan('', pictureAt(sourceOf(icon), reading));
  const named = classOf(icon).match(/(?<=\b(?:fa|bi|mdi|icon|lucide|octicon)-)(?!solid|regular|fw|lg|sm|\dx)[\w-]+/);
  return pictureSpan(named?.[0]);
}
