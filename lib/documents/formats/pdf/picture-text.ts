import type { Bitmap } from '../../ocr/bitmap.js';
import type { PageNotes } from '../../ocr/page-notes.js';
import type { Recogniser } from '../../ocr/recogniser.js';
import { pageOf, shifted } from '../../ocr/recognition.js';
import { turnedBack } from './layout/orientation.js';
import {
  areaOf,
  boundsOf,
  type Box,
  characterCount,
  heightOf,
  holdsCentreOf,
  horizontalOverlap,
  scaled,
  verticalOverlap,
  widthOf,
} from './layout/page.js';
import { figuresOf } from './layout/pictures.js';
import { prevailing, sum } from './layout/statistics.js';
import type { PdfFile } from './pdf-file.js';
import type { ReadPage } from './sources/source.js';

/** In points. A narrower picture is a logo, a portrait or a signature. */
const NARROWEST = 120;
/** Text laid over a picture, or hidden behind a scan, already says what the picture does. */
const MOST_OWN_CHARACTERS = 20;
/** Each takes a second or more, and an illustrated manual would otherwise take many minutes. */
const MOST_PAGES = 50;
const GLANCE_DOTS_PER_INCH = 110;
const READING_DOTS_PER_INCH = 250;
/** With less text than this a picture is a chart or a photo, whose few labels would only be litter in the text. */
const LEAST_CHARACTERS = 20;
const LEAST_TEXT_SHARE = 0.05;

/** One picture is often stored as many tiles. */
function joined(tiles: readonly Box[]): Box[] {
  let pictures: Box[] = [];
  for (const tile of tiles) {
    const touching = pictures.filter((box) => horizontalOverlap(box, tile) > -1 && verticalOverlap(box, tile) > -1);
    pictures = [...pictures.filter((box) => !touching.includes(box)), boundsOf([tile, ...touching])];
  }
  return pictures;
}

/** Finds and reads the pictures of text, such as a pasted table, on pages that have real text as well. */
export class PictureText {
  private readonly found = new Map<number, Box[]>();

  constructor(
    private readonly pdf: PdfFile,
    private readonly recogniser: Recogniser,
    private readonly notes: PageNotes,
  ) {}

  /** The numbers of the pages to `read`. */
  async find(pages: readonly ReadPage[], onPage: () => void): Promise<number[]> {
    const figures = figuresOf(pages.map((page) => ({ ...page, pictures: joined(page.pictures ?? []) })));
    for (const [index, page] of pages.entries()) {
      const boxes = (figures[index] ?? []).filter(
        (box) =>
          widthOf(box) >= NARROWEST &&
          characterCount(page.runs.filter((run) => holdsCentreOf(box, run))) <= MOST_OWN_CHARACTERS,
      );
      if (boxes.length === 0) continue;
      if (this.found.size === MOST_PAGES) {
        this.notes.add('manyPictures', page.number);
        continue;
      }
      const { looksLikeText } = await import('../../ocr/looks-like-text.js');
      // A page that cannot be drawn still has its own text.
      const pictures = await this.cutOut(page, boxes, GLANCE_DOTS_PER_INCH).catch(() => []);
      const likely = pictures.filter(({ bitmap }) => looksLikeText(bitmap)).map(({ box }) => box);
      if (likely.length > 0) this.found.set(page.number, likely);
      onPage();
    }
    return [...this.found.keys()];
  }

  async read(page: ReadPage): Promise<ReadPage> {
    const [runs, rules] = [[...page.runs], [...(page.rules ?? [])]];
    const bodySize = prevailing(page.runs, (run) => run.size) ?? Infinity;
    for (const { box, bitmap } of await this.cutOut(page, this.found.get(page.number) ?? [], READING_DOTS_PER_INCH)) {
      const found = await this.recogniser.read(bitmap);
      const read = turnedBack(
        { ...pageOf(found, bitmap, widthOf(box) / bitmap.width), number: page.number },
        found.turn,
      );
      const isText =
        characterCount(read.runs) >= LEAST_CHARACTERS && sum(read.runs, areaOf) >= LEAST_TEXT_SHARE * areaOf(box);
      if (isText || found.hasUnreadLines) this.notes.addDoubts(found, page.number);
      if (!isText) continue;
      // However large or bold, a picture's text is not one of the document's headings.
      runs.push(
        ...read.runs.map((run) => ({
          ...shifted(run, box.left, box.top),
          size: Math.min(run.size, bodySize),
          bold: false,
        })),
      );
      rules.push(...(read.rules ?? []).map((rule) => shifted(rule, box.left, box.top)));
    }
    return { ...page, runs, rules };
  }

  /** The pictures as they are shown, without the page's own text. */
  private async cutOut(
    page: ReadPage,
    boxes: readonly Box[],
    dotsPerInch: number,
  ): Promise<{ box: Box; bitmap: Bitmap }[]> {
    const { erase, partOf } = await import('../../ocr/bitmap.js');
    const whole = await this.pdf.draw(page.number, dotsPerInch);
    const scale = whole.width / page.width;
    for (const run of page.runs) if (run.angle % 90 === 0) erase(whole, scaled(run, scale), 1);
    return boxes.flatMap((picture) => {
      const { left, top, right, bottom } = scaled(picture, scale);
      const pixels = {
        left: Math.max(0, Math.ceil(left)),
        top: Math.max(0, Math.ceil(top)),
        right: Math.min(whole.width, Math.floor(right)),
        bottom: Math.min(whole.height, Math.floor(bottom)),
      };
      return widthOf(pixels) > 0 && heightOf(pixels) > 0
        ? { box: scaled(pixels, 1 / scale), bitmap: partOf(whole, pixels) }
        : [];
    });
  }
}
