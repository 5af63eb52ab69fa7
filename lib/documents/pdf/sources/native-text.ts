import { readFile, stat } from 'node:fs/promises';
import type { TextItem } from '@firecrawl/pdf-inspector';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { ASCENT, type Box, type Page, type Run, snapAngle } from '../layout/page.js';
import { groupBy } from '../layout/statistics.js';
import { BOLD_NAME, MONOSPACE_NAME } from './content-walker.js';
import { headingLevelOf } from './portable-page.js';

type Inspector = typeof import('@firecrawl/pdf-inspector');

/** Each call parses the file again, so their number is capped to keep time linear; batches keep memory low. */
const MOST_BATCHES = 10;
const SMALLEST_BATCH = 250;

function boxOf(item: TextItem, page: Page): Box {
  const bottom = page.height - item.y;
  return { left: item.x, top: bottom - item.height, right: item.x + item.width, bottom };
}

function runOf(item: TextItem, page: Page, level: number | undefined): Run {
  const angle = snapAngle(-item.rotation);
  const size = item.fontSize;
  const box = boxOf(item, page);
  if (angle === 0) [box.top, box.bottom] = [box.bottom - size * ASCENT, box.bottom + size * (1 - ASCENT)];
  const bold = item.isBold || BOLD_NAME.test(item.font);
  return {
    text: item.text,
    ...box,
    size,
    font: item.font,
    bold,
    monospace: MONOSPACE_NAME.test(item.font),
    angle,
    level,
  };
}

/** Positioned text from the native reader. Its own Markdown is not used: that is where it drops and scrambles text. */
export class NativeText {
  private items = new Map<number, TextItem[]>();
  private levels = new Map<string, number | undefined>();
  private loadedTo = 0;

  private constructor(
    private readonly inspector: Inspector,
    private readonly bytes: Buffer,
    private readonly pageCount: number,
  ) {}

  /** Undefined when the optional package is missing or does not count the pages that pdf.js does. */
  static async open(path: string, pageCount: number): Promise<NativeText | undefined> {
    try {
      const inspector = await import('@firecrawl/pdf-inspector');
      // It copies the file several times over, which for a large one would not fit a worker's memory.
      if ((await stat(path)).size > DOCUMENT_LIMITS.workerMemoryBytes / 12) return undefined;
      const bytes = await readFile(path);
      const agrees = (await inspector.classifyPdfAsync(bytes)).pageCount === pageCount;
      return agrees ? new NativeText(inspector, bytes, pageCount) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Pages must be asked for in order. */
  async read(page: Page): Promise<{ runs: Run[]; pictures: Box[]; measured: boolean }> {
    if (page.number > this.loadedTo) await this.load(page.number);
    const items = this.items.get(page.number) ?? [];
    const ofType = (type: string): TextItem[] => items.filter((item) => (item.itemType as string) === type);
    const texts = ofType('Text').filter((item) => item.text.trim());
    return {
      runs: texts.map((item) => runOf(item, page, this.levels.get(`${item.page} ${item.mcid}`))),
      pictures: ofType('Image').map((item) => boxOf(item, page)),
      measured: texts.every((item) => item.advanceKnown),
    };
  }

  private async load(first: number): Promise<void> {
    const size = Math.max(SMALLEST_BATCH, Math.ceil(this.pageCount / MOST_BATCHES));
    this.loadedTo = Math.min(first + size - 1, this.pageCount);
    const pages = Array.from({ length: this.loadedTo - first + 1 }, (_, index) => first + index);
    try {
      const items = await this.inspector.extractTextWithPositionsAsync(this.bytes, pages, { frame: 'display' });
      const tagged = items.some((item) => item.mcid !== undefined);
      const tags = tagged ? this.inspector.extractStructureElements(this.bytes, pages) : [];
      this.items = groupBy(items, (item) => item.page);
      this.levels = new Map(tags.map(({ page, mcid, role }) => [`${page} ${mcid}`, headingLevelOf(role)]));
    } catch {
      // Pages without text go to pdf.js.
      this.items.clear();
    }
  }
}
