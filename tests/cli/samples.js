import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts } from '@napi-rs/canvas';

const font = createRequire(import.meta.url).resolve('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf');
GlobalFonts.registerFromPath(font, 'Sample');

/** A PNG of one line of text, in a font that every install has. */
export function pictureOf(line) {
  const canvas = createCanvas(900, 160);
  const pen = canvas.getContext('2d');
  Object.assign(pen, { fillStyle: 'white' }).fillRect(0, 0, canvas.width, canvas.height);
  Object.assign(pen, { fillStyle: 'black', font: '48px Sample' }).fillText(line, 30, 95);
  return canvas.toBuffer('image/png');
}

export const PICTURE = pictureOf('Dot');

export const PAGE_WITH_PICTURE = `<!doctype html><title>Tides</title><h1>Tides</h1>
<p>See <a href="https://example.com/tables">the tables</a>.</p>
<p><img alt="A dot" src="data:image/png;base64,${PICTURE.toString('base64')}"></p>`;
