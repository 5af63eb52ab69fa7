import type { FurnitureBlock } from './blocks.js';
import { fragmentsOf } from './fragments.js';
import { linesOf, textOf } from './lines.js';
import { edgeDistance, type Margin, marginsOf, PAGE_NUMBER, PHRASE_GAP } from './margins.js';
import { placeOn, turnedBack } from './orientation.js';
import { boundsOf, centreOf, characterCount, middleOf, type Page, type Run } from './page.js';
import { linesUp, RunningText } from './running-text.js';
import { groupBy, stretches } from './statistics.js';

/** Against the body's size. A stamp is no larger; any other line must be smaller to count as furniture. */
const [NO_LARGER, SMALLER] = [1.05, 0.98];
/** Of the page: the strip along each edge that lies outside the text of nearly every layout. */
const EDGE = 0.075;
/** In ems: the white space that sets a line in the margin off from the body. */
const SET_OFF = 1.2;
/** A page with less text than this beside them has no body for its outer lines to stand apart from. */
const SHORTEST_BODY = 200;
const STAMP =
  /^(?:downloaded (?:from|by|on)|this content downloaded|authorized licensed use|licensed to|©|copyright )|all rights reserved/i;
/** It begins with its mark. */
const FOOTNOTE = /^(?:[*†‡]|\d{1,2} ?\p{L}|\d{1,2}$)/u;
const AMOUNT = /\d[.,]\d\d\W*$/;
const PAGE_COUNT = /[\s|·•,–—-]*\b(?:page|seite|página|pagina) \d+(?: ?(?:of|\/|von|de|sur|van|di) ?\d+)?\b/i;
/** In a batch of invoices the invoice number also counts with the page, and each one matters. */
const REFERENCE = /\d{4}|(?:\b(?:no|nr|number|invoice|order|receipt|ticket)\W*|#\s*)\d/i;

/** Text that stands only once, but outside the body: a download stamp or a journal's line. */
function strayRuns(page: Page, margins: readonly Margin[], bodySize: number): Run[] {
  const isAtSide = (run: Run): boolean =>
    run.angle % 180 === 90 && Math.abs(centreOf(run) / page.width - 0.5) > 0.5 - EDGE;
  const outer = margins.flatMap(({ rows, inner }) => {
    const last = rows.findIndex(([run], index) => {
      const next = inner[index]?.[0];
      return (
        next !== undefined && Math.abs(middleOf(next) - middleOf(run)) > (1 + SET_OFF) * Math.max(run.size, next.size)
      );
    });
    const runs = rows.slice(0, last + 1).flat();
    const [row, next] = [rows[last], inner[last]];
    if (!row || (next && linesUp(row, next)) || runs.some(({ text }) => AMOUNT.test(text))) return [];
    const isStamp = runs.some(({ text }) => STAMP.test(text));
    const isOutside = runs.every((run) => Math.abs(edgeDistance(run, page)) < EDGE * page.height);
    const isPlain = runs.every((run) => run.size < NO_LARGER * bodySize && !run.level);
    const isFootnote = runs.some((run) => run.top > page.height / 2) && runs.length > 1 && FOOTNOTE.test(row[0].text);
    return last < 2 &&
      isPlain &&
      (isStamp || (isOutside && !isFootnote && runs.every((run) => run.size < SMALLER * bodySize)))
      ? runs
      : [];
  });
  const strays = [...outer, ...page.runs.filter(isAtSide)];
  return characterCount(page.runs) - characterCount(strays) > Math.max(SHORTEST_BODY, characterCount(strays))
    ? strays
    : [];
}

/** Takes headers, footers and stamps off the pages, and gives each text once, on the first page that has it. */
export class Furniture {
  private readonly margins: ReadonlyMap<Page, Margin[]>;
  private readonly running: RunningText;
  private readonly given = new Set<string>();

  constructor(
    pages: readonly Page[],
    private readonly bodySize: number,
  ) {
    this.margins = new Map(pages.map((page) => [page, marginsOf(page)]));
    this.running = new RunningText(this.margins, bodySize);
  }

  take(page: Page): { above: FurnitureBlock[]; rest: Page; below: FurnitureBlock[] } {
    const runs = new Set([...this.running.on(page), ...strayRuns(page, this.margins.get(page) ?? [], this.bodySize)]);
    const above: FurnitureBlock[] = [];
    const below: FurnitureBlock[] = [];
    for (const [angle, own] of groupBy(runs, (run) => run.angle)) {
      for (const block of this.blocksOf(turnedBack({ ...page, runs: own, rules: [], shapes: [] }, angle)))
        (angle === 0 && block.top < page.height / 2 ? above : below).push(block);
    }
    return { above, rest: runs.size > 0 ? { ...page, runs: page.runs.filter((run) => !runs.has(run)) } : page, below };
  }

  private blocksOf(page: Page): FurnitureBlock[] {
    return linesOf(fragmentsOf(page.runs)).flatMap(({ fragments }) => {
      const phrases = stretches(fragments, (run, before) => run.left - before.right < PHRASE_GAP * run.size);
      return phrases.flatMap((phrase) => {
        const text = textOf(phrase)
          .replace(PAGE_COUNT, '')
          .replace(/^[\s|·•]+/, '');
        const isPageNumber = PAGE_NUMBER.test(text) || (/^[A-Z]?-?\d{1,4}$/.test(text) && this.running.counts(text));
        if (!text || isPageNumber || !this.isNew(text, page)) return [];
        const box = boundsOf(phrase);
        return { kind: 'furniture', ...box, text, place: placeOn(page, box) };
      });
    });
  }

  private isNew(text: string, page: Page): boolean {
    const key = text.replace(/\s/g, '');
    // A page number is keyed by its distance from the page's index, and not by which end of the line it is at.
    const counted = [...text.matchAll(/\d+/g)]
      .filter(
        ({ 0: digits, index }) =>
          !REFERENCE.test(text.slice(Math.max(0, index - 10), index).replace(/\d/g, '') + digits),
      )
      .map(({ 0: digits, index }) => {
        const rest = (text.slice(0, index) + text.slice(index + digits.length)).replace(/[\s|·•–—-]/g, '');
        return `${rest}\n${Number(digits) - page.number}`;
      });
    const keys = [key, ...counted];
    const isNew = !keys.some((one) => this.given.has(one));
    for (const one of keys) this.given.add(one);
    return isNew;
  }
}
