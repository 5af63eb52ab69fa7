import { type Block, type PageBox, spansOf } from '../../model/index.js';

/** Four bytes a pixel, of which the last is unused. */
export interface Pixels {
  data: Buffer;
  width: number;
  height: number;
}

/** Enough to read the labels of a figure, without making a poster's file huge. */
const DOTS_PER_INCH = 200;
const LONGEST_SIDE = 3000;

/** The pixels of a part of a page, and those of the whole page at the same scale. Sizes are in points. */
export function cropOf(
  box: PageBox,
  pageWidth: number,
  pageHeight: number,
): { left: number; top: number; width: number; height: number; scale: number } {
  const [width, height] = [(box.right - box.left) * pageWidth, (box.bottom - box.top) * pageHeight];
  const scale = Math.min(DOTS_PER_INCH / 72, LONGEST_SIDE / Math.max(width, height));
  const [left, top] = [Math.floor(box.left * pageWidth * scale), Math.floor(box.top * pageHeight * scale)];
  return { left, top, width: Math.ceil(width * scale), height: Math.ceil(height * scale), scale };
}

/**
 * Gives each picture its bytes. It is drawn from the page, not copied from the file, so that it is whole, upright and
 * labelled as the reader sees it: the file may hold it in tiles, turned, or with a separate mask.
 */
export async function addPictureBytes(
  blocks: readonly Block[],
  draw: (box: PageBox) => Promise<Pixels>,
): Promise<void> {
  const { default: sharp } = await import('sharp');
  for (const block of blocks) {
    const [span] = block.type === 'paragraph' ? spansOf(block.content) : [];
    const box = block.place?.boxes?.[0];
    if (span?.kind !== 'picture' || !box) continue;
    const { data, width, height } = await draw(box);
    span.picture = {
      bytes: await sharp(data, { raw: { width, height, channels: 4 } })
        .removeAlpha()
        .png()
        .toBuffer(),
    };
  }
}
