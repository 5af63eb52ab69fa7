import { inlinesOf, type Block } from '../../model/index.js';
import { attribute, classOf, closest, wordSet, type Element } from './dom.js';
import type { Flow } from './flow.js';

/**
 * What an element says of itself. An `article` stands in for `main` on a page that has none. A `landmark` is furniture by its own word, and so is a `banner` but for the title
 * that it may hold. A `suspect` has a name that content sometimes has too, so it must also be mostly links.
 */
type Kind = 'main' | 'article' | 'landmark' | 'banner' | 'suspect';

/** An element, as the blocks that it gave. */
interface Region {
  kind: Kind;
  from: number;
  to: number;
  /** The characters outside links, and those inside. */
  prose: number;
  links: number;
  holdsMain: boolean;
}

const LANDMARK_ROLES = wordSet('navigation contentinfo search menu menubar toolbar');
const SECTIONS = /^(?:article|main|section|aside|blockquote|figure|table)$/;
const named = (words: string): RegExp => new RegExp(`(?:^|[\\s_-])(?:${words})(?:[\\s_-]|$)`);
const PAGE_PART = named('footer|masthead');
const NOTICE = named(
  'cookies?[_-]?(?:banner|bar|notice|consent|popup|law|message|dialog)|consent[_-]?(?:banner|manager|dialog)|onetrust|cookiebot|' +
    'breadcrumbs?|skip[_-]?(?:links?|nav)|newsletter[_-]?(?:signup|form|box)|advert(?:isement)?|ad[_-](?:slot|banner|container|unit)|adsbygoogle',
);
const SUSPECT = named(
  'nav|nav(?:bar|igation|header|footer|links|box)|(?:top|sub|main|site|side)(?:nav|menu|bar)|menu|sphinxsidebar|header|banner|' +
    'related|recommended|trending|popular|share|sharing|social|pagination|pager|promo|ads?|widget|toolbar|languages|tags',
);
const CONTENT_ID = /^(?:main|(?:main|page|primary)?[_-]?content|article)$/i;
const NOTES = /footnote|endnote|reference|bibliograph/;
/** Furniture that holds more of the page's prose than this is the content itself, under a misleading name. */
const LARGEST_FURNITURE_SHARE = 0.5;
/** A notice or footer of this length is furniture even on a page that says little else. */
const SHORT_NOTICE = 300;
/** A `main` element with less of the page's prose than this does not hold all the content. */
const SMALLEST_MAIN_SHARE = 0.6;
/** Beside an article there may be comments or more articles, so it must hold nearly all the prose. */
const SMALLEST_ARTICLE_SHARE = 0.9;
/** Fewer links at the top of a page may be its byline. */
const SMALLEST_MENU = 4;

const isInSection = (element: Element): boolean =>
  closest(element, (ancestor) => SECTIONS.test(ancestor.tagName) || attribute(ancestor, 'role') === 'main') !==
  undefined;

function kindOf(element: Element): Kind | undefined {
  const { tagName } = element;
  const role = attribute(element, 'role') ?? '';
  if (tagName === 'main' || role === 'main') return 'main';
  if (tagName === 'article' || CONTENT_ID.test(attribute(element, 'id') ?? '')) return 'article';
  if (tagName === 'nav' || tagName === 'search' || LANDMARK_ROLES.has(role)) return 'landmark';
  if (role === 'banner' || (tagName === 'header' && !isInSection(element))) return 'banner';
  // Generators make a section's id from its title, which may well be "Menu" or "Cookie consent".
  if (/^(?:body|h\d|p|dl|dt|dd|pre)$/.test(tagName) || (tagName === 'section' && !classOf(element))) return undefined;
  const words = `${classOf(element)} ${attribute(element, 'id') ?? ''}`;
  const names = words.replace(/(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
  if (NOTES.test(names + role) || /(?:^| )(?:section|sect\d)(?: |$)/.test(names)) return undefined;
  const isDialog = tagName === 'dialog' || role.endsWith('dialog');
  if (
    NOTICE.test(names) ||
    (isDialog && /cookie|consent|privacy|subscri|newsletter/i.test(names + attribute(element, 'aria-label')))
  ) {
    return 'landmark';
  }
  if (tagName === 'footer' || PAGE_PART.test(names)) {
    // A card or a quotation has a footer too.
    const isOwn =
      isInSection(element) || /(?:card|panel|modal|table|post|entry|comment|invoice|blockquote)[_-]+footer/.test(names);
    return isOwn ? 'suspect' : tagName === 'footer' || names.includes('footer') ? 'landmark' : 'banner';
  }
  // A table of links may well be the content, as in an index.
  if (tagName === 'table') return /nav|menu/.test(names) ? 'suspect' : undefined;
  return tagName === 'aside' || role === 'complementary' || SUSPECT.test(names) ? 'suspect' : undefined;
}

const isTitle = (block: Block): boolean => block.type === 'heading' && block.level === 1;

/** How many links the block holds, if it holds nothing else but separators and pictures. */
function menuLinks(block: Block): number | undefined {
  let links = 0;
  for (const inline of inlinesOf([block])) {
    for (const { text, link, kind } of typeof inline === 'string' ? [{ text: inline, link: '', kind: '' }] : inline) {
      if (link) links++;
      else if (!kind && /[\p{L}\p{N}]/u.test(text)) return undefined;
    }
  }
  return block.type === 'heading' ? undefined : links;
}

/** Finds a page's menus, banners and footers while it is read. Whatever is in doubt counts as content. */
export class FurnitureFinder {
  private readonly regions: Region[] = [];
  private mains = 0;

  constructor(private readonly flow: Flow) {}

  readonly enterBlock = (element: Element, flow: Flow): (() => void) | undefined => {
    const kind = flow === this.flow && kindOf(element);
    if (!kind) return undefined;
    const [from, characters, linkCharacters] = [flow.blocks.length, flow.characters, flow.linkCharacters];
    const mainsBefore = this.mains;
    if (kind === 'main') this.mains++;
    return () => {
      const links = flow.linkCharacters - linkCharacters;
      this.regions.push({
        kind,
        from,
        to: flow.blocks.length,
        links,
        prose: flow.characters - characters - links,
        holdsMain: this.mains > mainsBefore,
      });
    };
  };

  /** Gives the blocks their role, once the whole page has been read. */
  mark(): void {
    const { blocks } = this.flow;
    const isFurniture = new Uint8Array(blocks.length);
    const furniture = this.regions.filter((region) => this.isFurniture(region));
    for (const { from, to } of furniture) isFurniture.fill(1, from, to);
    const main =
      this.dominant('main', SMALLEST_MAIN_SHARE, furniture) ??
      this.dominant('article', SMALLEST_ARTICLE_SHARE, furniture);
    if (main) isFurniture.fill(1, 0, main.from).fill(1, main.to);
    else isFurniture.fill(1, 0, this.leadingMenuEnd());
    // A page that is all menu, such as an index, has that for its content.
    if (!isFurniture.includes(0)) return;
    if (!blocks.some((block, index) => isTitle(block) && !isFurniture[index])) this.keepTitle(isFurniture);
    blocks.forEach((block, index) => isFurniture[index] && (block.role = 'furniture'));
  }

  private isFurniture({ kind, from, to, prose, links, holdsMain }: Region): boolean {
    if (kind === 'main' || kind === 'article' || holdsMain) return false;
    if (kind === 'suspect') return links > prose && !this.flow.blocks.slice(from, to).some(isTitle);
    const allProse = this.flow.characters - this.flow.linkCharacters;
    const isMinor = kind === 'landmark' && prose <= allProse * LARGEST_FURNITURE_SHARE;
    return prose <= SHORT_NOTICE || isMinor || links > prose;
  }

  /** The one element of a kind that holds the given share of the prose which is not furniture. */
  private dominant(kind: Kind, share: number, furniture: Region[]): Region | undefined {
    // Regions are listed as they end, so the last one is the outermost.
    const candidates = this.regions.filter((region) => region.kind === kind && region.to > region.from);
    const last = candidates.at(-1);
    if (!last || candidates.some(({ from }) => from < last.from)) return undefined;
    let [outside, reached] = [this.flow.characters - this.flow.linkCharacters - last.prose, Infinity];
    for (const { from, to, prose } of furniture.toReversed()) {
      if (to > reached || (to > last.from && from < last.to)) continue;
      outside -= prose;
      reached = from;
    }
    return last.prose >= (last.prose + outside) * share ? last : undefined;
  }

  /** Older pages name nothing, but begin with a row of links. */
  private leadingMenuEnd(): number {
    let [end, links] = [0, 0];
    for (const block of this.flow.blocks) {
      const count = menuLinks(block);
      if (count === undefined) break;
      end++;
      links += count;
    }
    return links >= SMALLEST_MENU && this.flow.linkCharacters < this.flow.characters / 2 ? end : 0;
  }

  /** The article's title may stand in the page's header, with its byline and summary after it. */
  private keepTitle(isFurniture: Uint8Array): void {
    const { blocks } = this.flow;
    const start = isFurniture.indexOf(0);
    const title = blocks.slice(0, start).findLastIndex(isTitle);
    if (title < 0) return;
    isFurniture[title] = 0;
    for (let next = title + 1; next < start && menuLinks(blocks[next]!) === undefined; next++) {
      if (blocks[next]!.type !== 'paragraph') break;
      isFurniture[next] = 0;
    }
  }
}
