import { readFile } from 'node:fs/promises';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { placesInWarning } from '../../lib/page/static/places.js';
import { PAGE_WITH_PICTURE, pictureOf } from '../cli/samples.js';
import { eventually, startOrigin } from '../support/client.js';
import { useService } from '../support/service.js';
import { button, choose, describeInBrowser, fetchUrl, panelOf, useBrowser } from './browser.js';

const fixture = (path) => readFile(new URL(`../fixtures/${path}`, import.meta.url));

test.each([
  ['No text on pages 2, 5-7 and 9. See 3 more.', 'pdf', [{ pages: [2, 2] }, { pages: [5, 7] }, { pages: [9, 9] }]],
  ['No speech from 0:59 to 01:02:03.', 'recording', [{ start: 59 }, { start: 3723 }]],
  ['No text on page 2 of a file that is not shown.', undefined, []],
])('the places in "%s"', (warning, kind, places) => {
  const pieces = placesInWarning(warning, kind);
  expect(pieces.flatMap(({ place }) => place ?? [])).toEqual(places);
  expect(pieces.map((piece) => piece.text ?? piece).join('')).toBe(warning);
});

describeInBrowser('the original beside the result', () => {
  const open = useBrowser();
  const service = useService();
  const WIDE = { viewport: { width: 1200, height: 800 } };
  const LINES = ['Ferries run daily.', 'Tickets cost five pounds.', '', 'Dogs travel free.'];

  const pageOf = (card, number) => card.getByRole('img', { name: `Page ${number}`, exact: true });

  /** Whether the mark is in sight, and the share of the drawing's dark pixels that lie under it. */
  async function markOn(sheet) {
    await sheet.locator('.mark').first().waitFor();
    await sheet.locator('canvas, img').waitFor();
    return sheet.evaluate((node) => {
      const boxOf = (part) => part.getBoundingClientRect();
      const [page, mark, frame] = [node, node.querySelector('.mark'), node.parentNode].map(boxOf);
      const pen = new OffscreenCanvas(page.width, page.height).getContext('2d');
      pen.drawImage(node.querySelector('canvas, img'), 0, 0, page.width, page.height);
      const inkIn = ({ left, top, width, height }) =>
        pen
          .getImageData(left - page.left, top - page.top, width, height)
          .data.filter((value, at, all) => at % 4 === 0 && value < 128 && all[at + 3] > 0).length;
      return {
        isInSight: mark.top >= frame.top && mark.top < frame.bottom,
        ink: Math.round((10 * inkIn(mark)) / inkIn(page)) / 10,
        isTight: mark.height < page.height * 0.8,
      };
    });
  }
  const ON_ITS_TEXT = { isInSight: true, ink: 1, isTight: true };

  test("a block marks its box on the PDF's page, by mouse or keyboard, and the page leads back", async () => {
    const page = await open(service.url, WIDE);
    const card = await choose(page, 'ferries.pdf', samplePdf(LINES));
    const panel = await panelOf(card);
    const [left, right] = await Promise.all([card.getByRole('region').boundingBox(), panel.boundingBox()]);
    expect(left.x + left.width).toBeLessThanOrEqual(right.x);

    await panel.getByText(LINES[3]).click();
    expect(await markOn(pageOf(card, 4))).toEqual(ON_ITS_TEXT);
    await page.keyboard.press('ArrowUp');
    expect(await markOn(pageOf(card, 2))).toEqual(ON_ITS_TEXT);
    expect(await panel.locator('[aria-current]').textContent()).toBe(LINES[1]);
    const [sheet, mark] = await Promise.all([pageOf(card, 2), card.locator('.mark')].map((part) => part.boundingBox()));
    await page.keyboard.press('Home');
    expect(await markOn(pageOf(card, 1))).toEqual(ON_ITS_TEXT);

    const position = { x: mark.x - sheet.x + mark.width / 2, y: mark.y - sheet.y + mark.height / 2 };
    await pageOf(card, 2).click({ position });
    expect(await panel.locator('[aria-current]').textContent()).toBe(LINES[1]);

    await panelOf(card, 'Source');
    expect(await panel.textContent()).toBe(LINES.filter(Boolean).join('\n\n'));
  });

  test('a warning leads to its page', async () => {
    const page = await open('about:blank', WIDE);
    const scan = `<img width="700" src="data:image/png;base64,${pictureOf('A scan').toString('base64')}">`;
    await page.setContent(
      [LINES[0], LINES[1], scan].map((part) => `<p style="break-after: page">${part}</p>`).join(''),
    );
    const pdf = await page.pdf({ width: '8in', height: '6in' });
    await page.goto(service.url);
    const card = await choose(page, 'scan.pdf', pdf);
    await card.locator('summary').click();
    await card.getByLabel('OCR').selectOption('off');
    await button(card, 'Show page 3').click();
    expect((await markOn(pageOf(card, 3))).isInSight).toBe(true);
  });

  test('a chunk says where it came from and marks it, also in a PDF that was fetched', async () => {
    const origin = await startOrigin();
    const page = await open(service.url, WIDE);
    const card = await fetchUrl(page, origin.serve('/ferries.pdf', samplePdf(LINES)));
    await panelOf(card).finally(origin.close);
    await card.locator('summary').click();
    await card.getByLabel('Tokens a chunk').fill('8');
    const panel = await panelOf(card, 'Chunks');
    const chunk = panel.getByRole('figure').last();
    expect(await chunk.locator('figcaption').textContent()).toMatch(/^Chunk 3\d tokens · page 4$/);
    await chunk.click();
    expect(await markOn(pageOf(card, 4))).toEqual(ON_ITS_TEXT);
    expect(await card.locator('footer code').textContent()).toMatch(/output=chunks .*maxTokens=8$/);
  });

  test('on a phone the picture and its text are both in sight, and nothing is too wide', async () => {
    const page = await open(service.url, {
      viewport: { width: 320, height: 640 },
      hasTouch: true,
      colorScheme: 'dark',
    });
    const card = await choose(page, 'sign.png', pictureOf('The ferry leaves at seven'));
    await (await panelOf(card)).getByText('ferry').tap();
    expect(await markOn(pageOf(card, 1))).toEqual(ON_ITS_TEXT);
    await card.locator('summary').tap();
    for (const box of [page.locator('html'), card])
      expect(await box.evaluate((node) => node.scrollWidth - node.clientWidth)).toBe(0);
  });

  test('choosing a line of a transcript seeks to it, and playing marks the line that is heard', async () => {
    const page = await open(service.url, WIDE);
    const recording = await fixture('speech/english.opus');
    const card = await choose(page, 'talk.opus', recording);
    const panel = await panelOf(card);
    const { blocks } = (await service.markdown('talk.opus', recording, { output: 'blocks' })).body;
    expect(blocks.length).toBeGreaterThan(1);
    const [lines, player] = [panel.locator('.line'), card.getByLabel('Player')];
    expect(await lines.first().textContent()).toMatch(/^0:0\d[A-Z]/);
    await lines.last().click();
    await eventually(() =>
      player.evaluate((audio, start) => Math.abs(audio.currentTime - start) < 0.01, blocks.at(-1).start),
    );
    await player.evaluate((audio) => Object.assign(audio, { currentTime: 0, muted: true }).play());
    await eventually(() => lines.first().getAttribute('aria-current'));
  });

  test('formulas are typeset, while prices and broken formulas stay text', async () => {
    const text = 'Area $\\pi r_1^2$ of 10<sup>6</sup> m, for $5 or $6. $\\broken{$\n\n$$\n\\frac{a}{\\pmb b}\n$$';
    const panel = await panelOf(await choose(await open(service.url), 'area.md', text));
    await panel.locator('math mfrac').waitFor();
    expect(await panel.locator('math').count()).toBe(2);
    expect(await panel.locator('math').first().textContent()).toBe('πr12');
    expect(await panel.locator('sup').textContent()).toBe('6');
    expect(await panel.textContent()).toContain('for $5 or $6. $\\broken{$');
  });

  test('options read the file again, and only the pictures that the service stored are loaded', async () => {
    const page = await open(service.url);
    const html = `${PAGE_WITH_PICTURE}<p><img alt="Other" src="${service.url}/page/icon.svg"></p>`;
    const card = await choose(page, 'tides.html', html);
    const panel = await panelOf(card);
    expect([await panel.locator('a').count(), await panel.locator('img').count()]).toEqual([1, 0]);
    await card.locator('summary').click();
    await card.getByLabel('Links as plain text').check();
    await card.getByLabel('Keep pictures').check();
    await eventually(() => panel.getByAltText('A dot').evaluate((picture) => picture.naturalWidth));
    expect([await panel.locator('a').count(), await panel.locator('img').count()]).toEqual([0, 1]);
  });
});
