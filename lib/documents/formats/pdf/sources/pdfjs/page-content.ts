import type { PageViewport, PDFPageProxy } from 'pdfjs-dist';
import { headingLevelOf, type ReadPage } from '../source.js';
import { ContentWalker, type Font } from './content-walker.js';
import type { Matrix } from '../matrix.js';
import { loadPdfJs } from './open-pdf.js';

type LayerTest = (layer: unknown) => boolean;

interface Tag {
  role?: string;
  id?: string;
  children?: Tag[];
}

/** In the page's own units, as PDFium measures it. */
export const viewportOf = (page: PDFPageProxy): PageViewport => page.getViewport({ scale: 1 / page.userUnit });

async function taggedHeadings(page: PDFPageProxy): Promise<Map<number, number>> {
  const levels = new Map<number, number>();
  const visit = (tag: Tag, inherited?: number): void => {
    const level = headingLevelOf(tag.role) ?? inherited;
    const contentId = /_mc(\d+)$/.exec(tag.id ?? '')?.[1];
    if (level && contentId) levels.set(Number(contentId), level);
    for (const child of tag.children ?? []) visit(child, level);
  };
  // Broken tags only cost a hint: type sizes still give the levels.
  visit((await page.getStructTree().catch(() => undefined)) ?? {});
  return levels;
}

async function walk(page: PDFPageProxy, isLayerOn: LayerTest): Promise<ContentWalker> {
  const { OPS, AnnotationMode } = await loadPdfJs();
  const { fnArray, argsArray } = await page.getOperatorList({ annotationMode: AnnotationMode.DISABLE });
  const argumentsAt = (index: number): unknown[] => (argsArray[index] as unknown[] | null) ?? [];

  const fonts = new Map<string, Font>();
  for (const [index, operator] of fnArray.entries()) {
    const name = argumentsAt(index)[0] as string;
    if (operator !== OPS.setFont || fonts.has(name)) continue;
    fonts.set(name, await new Promise<Font>((resolve) => void page.commonObjs.get(name, resolve)));
  }
  const viewport = viewportOf(page).transform as unknown as Matrix;
  const walker = new ContentWalker(OPS, viewport, fonts, await taggedHeadings(page), isLayerOn);
  fnArray.forEach((operator, index) => walker.step(operator, argumentsAt(index)));
  page.cleanup();
  return walker;
}

/** Works from glyphs rather than pdf.js's text layer, which hides weights and rules and reorders right-to-left text. */
export async function pageContent(source: PDFPageProxy, isLayerOn: LayerTest): Promise<ReadPage> {
  const walker = await walk(source, isLayerOn);
  const { width, height } = viewportOf(source);
  const { runs, hidesText } = walker.finish({ left: 0, top: 0, right: width, bottom: height });
  const { rules, shapes, pictures, paints } = walker.drawing;
  const blank = runs.length === 0 && !paints;
  return { number: source.pageNumber, width, height, runs, rules, shapes, pictures, hidesText, blank, engine: 'pdfjs' };
}
