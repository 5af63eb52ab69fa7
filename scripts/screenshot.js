// Makes docs/page.png: `npm run build && node scripts/screenshot.js`. Needs Chromium.
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { startServer } from '#functions/server.js';
import { launchChromium } from '../tests/page/chromium.js';
import { makeTempDir, removeDir } from '../tests/support/processes.js';

const REPORT = `<style>
  body { margin: 1cm 1.5cm; font: 11pt/1.5 serif }
  table { width: 100%; border-collapse: collapse }
  th, td { padding: 4pt 8pt; border: 1px solid; text-align: left }
</style>
<h1>Harbour ferry report</h1>
<p>Crossings rose on every route this spring, and the new early sailing to North Quay was full on most weekdays.</p>
<h2>Passengers by route</h2>
<table>
  <tr><th>Route<th>April<th>May<th>On time
  <tr><td>North Quay<td>18,240<td>21,905<td>97%
  <tr><td>Lighthouse Point<td>9,310<td>12,480<td>94%
  <tr><td>Old Town<td>27,115<td>28,760<td>99%
</table>`;

const dataDir = await makeTempDir();
const server = await startServer({ env: { DATA_DIR: dataDir }, logSink() {} });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1160, height: 900 }, deviceScaleFactor: 1.5 });
  await page.setContent(REPORT);
  const buffer = await page.pdf({ width: '18cm', height: '11cm' });
  await page.goto(server.url);
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'ferry-report.pdf', mimeType: 'application/pdf', buffer });
  await page.getByRole('tabpanel').getByText('North Quay', { exact: true }).click();
  await page.locator('canvas').waitFor();
  await page.mouse.move(0, 0);
  const clip = await page.locator('html').boundingBox();
  await sharp(await page.screenshot({ clip }))
    .png({ palette: true, effort: 10 })
    .toFile(fileURLToPath(new URL('../docs/page.png', import.meta.url)));
} finally {
  await Promise.all([browser.close(), server.close()]);
  await removeDir(dataDir);
}
