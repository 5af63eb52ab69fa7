import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts } from '@napi-rs/canvas';

// pdf.js brings this font, so pictures come out the same on a machine that has none.
GlobalFonts.registerFromPath(
  createRequire(import.meta.url).resolve('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf'),
  'Test Sans',
);

/** A PNG of lines of text. A line may be a list of cells, which stand `column` pixels apart. `finish` may draw on top. */
export function drawText(lines, { size = 28, width = 960, column = 200, finish = () => {} } = {}) {
  const canvas = createCanvas(width, Math.round(size * (1.5 * lines.length + 2)));
  const context = canvas.getContext('2d');
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = 'black';
  context.font = `${size}px "Test Sans"`;
  for (const [row, line] of lines.entries())
    for (const [index, cell] of [line].flat().entries())
      context.fillText(cell, size + index * column, size * (2 + 1.5 * row));
  finish(context);
  return canvas.toBuffer('image/png');
}
