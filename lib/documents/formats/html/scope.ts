import { inFont, type Block, type Marks, type Picture } from '../../model/index.js';
import { attribute, type Element, type Node } from './dom.js';
import type { Flow } from './flow.js';
import type { Page } from './parse-page.js';
import type { Style } from './style.js';

export interface HtmlOptions {
  /** False drops addresses without a scheme, for a page whose neighbours the reader will never see. */
  relativeLinks?: boolean;
  /** False for mail, whose scripts are never run, so that what is hidden stays hidden. */
  scripts?: boolean;
  /** For a web page, which has menus, banners and footers around its content. */
  findsFurniture?: boolean;
  /** Set to keep embedded pictures. It is called for each whose bytes are not in the page itself, and may fill them in. */
  findPicture?: (address: string, picture: Picture) => void;
}

/** What holds for a whole page while it is read. */
export interface Reading {
  page: Page;
  options: HtmlOptions;
  warnings: Set<string>;
  /** Matches the formulas that a script would typeset, if the page has such a script. */
  texPattern?: RegExp;
  /** The address of the last picture, which pages repeat for browsers without scripts. */
  lastPicture?: string;
  /** How many elements are open. */
  depth: number;
  /** The blocks of some nodes on their own. Their text counts towards `outer`. */
  blocksOf(nodes: Node[], outer: Flow, scope: Scope): Block[];
  /** The blocks of a page that is written inside this one. */
  innerPage(html: string): Block[];
  /** Called for each block element, and its result once the element has been added. */
  enterBlock?(element: Element, flow: Flow): (() => void) | undefined;
}

/** What an element passes down to its content. */
export interface Scope {
  reading: Reading;
  marks: Marks;
  font?: string;
  keepsLines?: boolean;
  /** In a cell or an item, where a tick or a cross is an answer and not a button. */
  within?: 'cell' | 'item';
}

const MARK_BY_TAG = new Map<string, Marks>([
  ...['b', 'strong'].map((tag): [string, Marks] => [tag, { bold: true }]),
  ...['i', 'em'].map((tag): [string, Marks] => [tag, { italic: true }]),
  ...['s', 'del', 'strike'].map((tag): [string, Marks] => [tag, { strike: true }]),
  ...['code', 'kbd', 'samp'].map((tag): [string, Marks] => [tag, { code: true }]),
  ['sup', { script: 'sup' }],
  ['sub', { script: 'sub' }],
]);

/** An address worth showing: not a script, inline data, or a place in this page. */
export function addressOf(written: string | undefined, { options, page }: Reading): string | undefined {
  const address = written?.trim().replace(/[\t\r\n]/g, '');
  if (!address || /^(?:#|(?:javascript|vbscript|data|blob|cid|about):)/i.test(address)) return undefined;
  if (/^[a-z][a-z\d+.-]*:/i.test(address)) return address;
  if (page.base && URL.canParse(address, page.base)) return new URL(address, page.base).href;
  return options.relativeLinks === false ? undefined : address;
}

function marksInside(element: Element, style: Style, isBlock: boolean, { marks, reading }: Scope): Marks {
  const own = MARK_BY_TAG.get(element.tagName);
  const link = element.tagName === 'a' ? addressOf(attribute(element, 'href'), reading) : undefined;
  // Boxes are moved up and down to line them up, and only plain text to raise it.
  const script = !isBlock && (!style.display || style.display === 'inline') ? style.script : undefined;
  if (!own && !link && !script && !style.strike) return marks;
  return {
    bold: own?.bold ?? marks.bold,
    italic: own?.italic ?? marks.italic,
    strike: own?.strike ?? (style.strike || marks.strike),
    code: own?.code ?? marks.code,
    script: own?.script ?? script ?? marks.script,
    link: link ?? marks.link,
  };
}

/** The scope of an element's content. */
export function scopeInside(element: Element, style: Style, isBlock: boolean, scope: Scope): Scope {
  const marks = marksInside(element, style, isBlock, scope);
  const named = style.font ?? (element.tagName === 'font' ? attribute(element, 'face')?.split(',')[0] : undefined);
  // Only a symbol font changes the text, so any other is as good as none.
  const font = named === undefined ? scope.font : inFont('m', named) === 'm' ? undefined : named;
  const keepsLines = style.keepsLines ?? scope.keepsLines;
  if (marks === scope.marks && font === scope.font && keepsLines === scope.keepsLines) return scope;
  return { reading: scope.reading, marks, font, keepsLines, within: scope.within };
}

export function scopeWithin(within: Scope['within'], { reading, marks, font, keepsLines }: Scope): Scope {
  return { reading, marks, font, keepsLines, within };
}
