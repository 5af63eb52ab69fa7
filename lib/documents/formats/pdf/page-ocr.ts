import type { PageNotes } from '../../ocr/page-notes.js';
import type { Recogniser } from '../../ocr/recogniser.js';
import { pageOf } from '../../ocr/recognition.js';
import { turnedBack } from './layout/orientation.js';
import { areaOf, characterCount, type Run, scaled } from './layout/page.js';
import { sum } from './layout/statistics.js';
import type { PdfFile } from './pdf-file.js';
import { PictureText } from './picture-text.js';
import { ANNOTATION_FONT, type ReadPage } from './sources/source.js';
import { confirms, garbledRuns, unreadableCount } from './text-quality.js';

export type Need = 'forced' | 'no text' | 'garbled' | 'stamped' | 'pictures';

const DOTS_PER_INCH = 300;
/** A stamp, a header or a signature line is shorter than this. */
const LONGEST_STAMP = 400;
/** A stray symbol or two is no loss worth a warning. */
const FEW_CHARACTERS = 3;

/** Decides which pages need OCR, and reads them. */
export class PageOcr {
  private readonly pictures: PictureText;

  constructor(
    private readonly pdf: PdfFile,
    private readonly recogniser: Recogniser,
    private readonly notes: PageNotes,
  ) {
    this.pictures = new PictureText(pdf, recogniser, notes);
  }

  async needOf(page: ReadPage): Promise<Need | undefined> {
    if (page.blank) return undefined;
    const characters = characterCount(page.runs);
    if (page.runs.every((run) => run.font === ANNOTATION_FONT)) return 'no text';
    const garbled = garbledRuns(page.runs);
    const garbledWords = characterCount(garbled.filter((run) => run.text.length >= 8));
    if (characterCount(garbled) > 0.5 * characters || garbledWords >= 30) return 'garbled';
    if (characters < LONGEST_STAMP && (await this.isScan(page))) return 'stamped';
    if (unreadableCount(page.runs) > FEW_CHARACTERS) this.notes.add('unreadable', page.number);
    return undefined;
  }

  /** The numbers of those pages that have sound text of their own, and more in a picture. */
  withTextInPictures(pages: readonly ReadPage[], onPage: () => void): Promise<number[]> {
    return this.pictures.find(pages, onPage);
  }

  /** What is left of the page when OCR is switched off. */
  skip(page: ReadPage, need: Need): ReadPage {
    this.notes.add(need === 'garbled' ? 'unreadable' : need === 'stamped' ? 'partlySkipped' : 'skipped', page.number);
    return { ...page, runs: soundRuns(page) };
  }

  /** Text that the page holds in sound fonts is exact, so it is kept and hidden from OCR, unless OCR was forced. */
  async read(page: ReadPage, need: Need): Promise<ReadPage> {
    if (need === 'pictures') return this.pictures.read(page);
    const { erase } = await import('../../ocr/bitmap.js');
    const kept = need === 'forced' ? page.runs.filter((run) => run.font === ANNOTATION_FONT) : soundRuns(page);
    const bitmap = await this.pdf.draw(page.number, DOTS_PER_INCH);
    // A slanted stamp's box covers much that is not the stamp.
    for (const run of kept)
      if (run.font !== ANNOTATION_FONT && run.angle % 90 === 0)
        erase(bitmap, scaled(run, bitmap.width / page.width), 3);
    const found = await this.recogniser.read(bitmap);

    if (need === 'stamped' && found.runs.length === 0) return page;
    if (need === 'garbled' && confirms(found.runs, garbledRuns(page.runs))) return page;
    if (need === 'garbled') this.notes.add(found.runs.length > 0 ? 'recovered' : 'unreadable', page.number);
    if (!this.notes.addDoubts(found, page.number) && found.runs.length + kept.length === 0)
      this.notes.add('empty', page.number);

    const turned = turnedBack({ ...page, runs: kept }, 360 - found.turn);
    const read = pageOf(found, bitmap, page.width / bitmap.width);
    // OCR also reads logos, which must not outrank the headings of a page whose sizes of type are known.
    const largest = need === 'garbled' ? page.runs.reduce((size, run) => Math.max(size, run.size), 0) : Infinity;
    const runs = read.runs.map((run) => ({ ...run, size: Math.min(run.size, largest) }));
    return { ...turned, ...read, runs: [...turned.runs, ...runs], pictures: [], shapes: [] };
  }

  /** Mostly picture, and the picture is of paper with marks on it rather than a slide's photo or backdrop. */
  private async isScan(page: ReadPage): Promise<boolean> {
    if (sum(page.pictures ?? [], areaOf) < 0.4 * page.width * page.height) return false;
    const { erase, isMarkedPaper } = await import('../../ocr/bitmap.js');
    const bitmap = await this.pdf.draw(page.number, 100);
    for (const run of page.runs) if (run.angle % 90 === 0) erase(bitmap, scaled(run, bitmap.width / page.width), 2);
    return isMarkedPaper(bitmap);
  }
}

function soundRuns(page: ReadPage): Run[] {
  const garbled = new Set(garbledRuns(page.runs));
  return page.runs.filter((run) => !garbled.has(run));
}
