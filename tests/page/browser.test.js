import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { download, eventually, startOrigin, statusOf } from '../support/client.js';
import { zipOf } from '../support/containers.js';
import { makeRecording } from '../support/recordings.js';
import { useService } from '../support/service.js';
import { asFile, button, choose, copied, describeInBrowser, fetchUrl, panelOf, useBrowser } from './browser.js';

const fixture = (path) => readFile(new URL(`../fixtures/${path}`, import.meta.url));
const NOTE =
  '# Tides\n\nHigh water is **early**.[^1]\n\n| Port | Time |\n| --- | ---: |\n| Oban<br>north | 6:10 |\n\n[^1]: Approximate';

describeInBrowser('the page', () => {
  const open = useBrowser();
  const service = useService();
  let origin;
  beforeAll(async () => void (origin = await startOrigin()));
  afterAll(() => origin.close());

  const uploaded = async (page, act) => {
    const reply = page.waitForResponse('**/api/upload');
    const card = await act();
    return { card, ...(await (await reply).json()) };
  };

  test('shows a file rendered, as source and as chunks, and saves its text', async () => {
    const page = await open(service.url);
    const card = await choose(page, 'tides.md', NOTE);
    const rendered = await panelOf(card);
    expect(await rendered.getByRole('heading').textContent()).toBe('Tides');
    expect(await rendered.locator('strong').textContent()).toBe('early');
    expect(await rendered.locator('td').allInnerTexts()).toEqual(['Oban\nnorth', '6:10']);
    expect(await rendered.textContent()).toContain('[^1]: Approximate');
    expect(await card.locator('header').textContent()).toContain('read by text');

    expect(await (await panelOf(card, 'Source')).textContent()).toBe(NOTE);
    const [saved] = await Promise.all([page.waitForEvent('download'), button(card, 'Download').click()]);
    expect([saved.suggestedFilename(), await readFile(await saved.path(), 'utf8')]).toEqual(['tides.md', NOTE]);
    expect(await copied(card, 'Copy text', 'Copied.')).toBe(NOTE);
    expect(await (await panelOf(card, 'Chunks')).locator('figcaption').textContent()).toMatch(/^Chunk 1\d+ tokens$/);
    const [json] = await Promise.all([page.waitForEvent('download'), button(card, 'Download').click()]);
    expect(json.suggestedFilename()).toBe('tides.json');
    expect(JSON.parse(await readFile(await json.path(), 'utf8'))).toMatchObject([{ text: NOTE }]);
  });

  test('keeps markup in a name, a text and a warning as text', async () => {
    const page = await open(service.url);
    const name = "<img src=x onerror=alert(1)><b>it's.md";
    const lines = [
      '<script>alert(1)</script>',
      `<img src="${origin.url}/html.png" onerror="alert(1)">`,
      '[a](javascript:alert(1))',
    ];
    const rest = `[b](data:image/png;base64,AA) [c](api/delete) [d](${origin.url}/d) ![chart](${origin.url}/md.png)\n\n| <i>x</i> |\n| - |\n| <svg onload=alert(1)> |`;
    const card = await choose(page, name, [...lines, rest].join('\n\n'));
    const panel = await panelOf(card);
    expect(await card.locator('header h2').textContent()).toBe(name);
    for (const line of [...lines, '<svg onload=alert(1)>', 'image chart'])
      expect(await panel.textContent()).toContain(line);
    expect(await panel.locator('a').evaluateAll((links) => links.map(({ href }) => href))).toEqual([`${origin.url}/d`]);
    const live = 'script, img, svg, i, header b, li b';
    for (const tab of ['Rendered', 'Source', 'Chunks']) {
      await panelOf(card, tab);
      expect(await card.locator(live).count()).toBe(0);
    }

    const archive = await choose(page, 'a.zip', zipOf({ 'a.txt': 'fine', '<b>bad.pdf': '%PDF-1.7 broken' }));
    await panelOf(archive);
    expect(await archive.getByRole('list', { name: 'Warnings' }).textContent()).toContain('<b>bad.pdf');
    expect(await archive.locator(live).count()).toBe(0);
    expect(origin.hits).toEqual([]);
  });

  test('copies a link, switches retention and deletes', async () => {
    const page = await open(service.url);
    const { card, hash, url, requestId } = await uploaded(page, () => choose(page, 'tides.md', NOTE));
    await panelOf(card);
    const link = await copied(card, 'Copy link', 'works for 5 minutes');
    expect(link).not.toBe(url);
    expect((await download(link)).text).toBe(NOTE);

    for (const [confirmation, permanent] of [
      [/until it is deleted/, true],
      [/30 days/, false],
      [/until it is deleted/, true],
    ]) {
      await card.getByRole('switch', { name: 'Permanent' }).click();
      await card.getByText(confirmation).waitFor();
      expect((await service.recordOf(hash)).permanent).toBe(permanent);
    }

    await button(card, 'Delete').click();
    await card.waitFor({ state: 'detached' });
    expect([await statusOf(url), await service.recordOf(hash), await service.namesIn(requestId)]).toEqual([
      404,
      undefined,
      [],
    ]);
  });

  test('puts the switch back when retention fails, and shows what it cannot copy', async () => {
    const page = await open(service.url);
    const { card, hash } = await uploaded(page, () => choose(page, 'tides.md', NOTE));
    await panelOf(card);
    await page.evaluate(() => delete Navigator.prototype.clipboard);
    await button(card, 'Copy curl').click();
    expect(await card.getByLabel('Text to copy').inputValue()).toBe(
      `curl ${service.url}/api/markitdown -F file=@tides.md`,
    );

    await service.delete({ hash });
    await card.getByRole('switch').click();
    await card.getByText('not found').waitFor();
    expect(await card.getByRole('switch').isChecked()).toBe(false);
  });

  test('takes more dropped files than it works on at once, and a pasted link', async () => {
    const page = await open(service.url);
    const names = ['a', 'b', 'c', 'd', 'e'];
    await page.evaluate(
      ([names, link]) => {
        const [dataTransfer, clipboardData] = [new DataTransfer(), new DataTransfer()];
        for (const name of names) dataTransfer.items.add(new File([`text ${name}`], `${name}.txt`));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
        clipboardData.setData('text/plain', link);
        document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
      },
      [names, origin.serve('/f.txt', 'text f')],
    );
    for (const name of [...names, 'f']) {
      const panel = await panelOf(page.getByRole('article', { name: `${name}.txt`, exact: true }));
      expect([await panel.getAttribute('aria-label'), await panel.textContent()]).toEqual(['Source', `text ${name}`]);
    }
  });

  test('cancels a running job on the server, and can try again', async () => {
    const page = await open(service.url);
    const url = origin.serve('/slow.md', (_request, response) => response.writeHead(200).write('# Ti'));
    const accepted = page.waitForResponse((response) => response.status() === 202);
    const card = await fetchUrl(page, url);
    const { location } = await (await accepted).json();
    await eventually(() => origin.hits.includes('/slow.md'));
    await card.getByText('Fetching').waitFor();
    await button(card, 'Cancel').click();
    await card.getByText('Cancelled.').waitFor();
    expect((await service.call('GET', location)).body.state).toBe('cancelled');

    origin.serve('/slow.md', NOTE);
    await button(card, 'Try again').click();
    expect(await (await panelOf(card)).getByRole('heading').textContent()).toBe('Tides');
  });

  test('shows how far an upload is, and cancels it', async () => {
    const page = await open(service.url);
    const network = await page.context().newCDPSession(page);
    await network.send('Network.enable');
    await network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput: 50_000,
    });
    const card = await choose(page, 'long.txt', 'word '.repeat(600_000));
    await card.locator('progress[value]').waitFor();
    expect(await card.getByRole('status').last().textContent()).toBe('Uploading');
    const failed = page.waitForEvent('requestfailed');
    await button(card, 'Cancel').click();
    expect((await failed).url()).toBe(`${service.url}/api/upload`);
    await card.getByText('Cancelled.').waitFor();
  });

  test("shows a job's progress, and follows it again when its stream ends early", async () => {
    const page = await open(service.url);
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const cutShort = 'data: {"state":"running","progress":0.4}\n\ndata: {"error":{"code":"deadline_exceeded"}}\n\n';
    await page.route('**/events', (route) => released.then(() => route.continue()));
    await page.route('**/events', (route) => route.fulfill({ body: cutShort }), { times: 1 });
    const card = await choose(page, 'tides.md', NOTE);
    await card.locator('progress[value="0.4"]').waitFor();
    release();
    expect(await (await panelOf(card)).getByRole('heading').textContent()).toBe('Tides');
  });

  test('plays audio chunks from another origin than its own, and deletes them', async () => {
    const page = await open(service.url.replace('127.0.0.1', 'localhost'));
    const recording = await readFile(await makeRecording(join(service.env.DATA_DIR, 'talk.wav'), { seconds: 3 }));
    const { card, requestId } = await uploaded(page, () => choose(page, 'talk.wav', recording));
    const panel = await panelOf(card, 'Audio');
    expect(await panel.textContent()).toContain('0:00 to 0:03');
    const played = await panel.locator('audio').evaluate(async (audio) => (await audio.play(), audio.duration));
    expect(played).toBeCloseTo(3, 0);

    await button(card, 'Delete').click();
    await card.waitFor({ state: 'detached' });
    expect(await service.namesIn(requestId)).toEqual([]);
  });

  test('asks for the password of a PDF until it is right, and leaves it out of the command', async () => {
    const page = await open(service.url);
    const card = await choose(page, 'locked.pdf', await fixture('pdf/encrypted.pdf'));
    for (const [question, password] of [
      ['needs its password', 'wrong'],
      ['does not open it', 'sésame'],
    ]) {
      await card.getByText(question).waitFor();
      await page.keyboard.insertText(password);
      await page.keyboard.press('Enter');
    }
    await panelOf(card);
    await card.locator('canvas').first().waitFor();
    expect(await copied(card, 'Copy curl', 'Command copied')).toMatch(
      /-F file=@locked.pdf --form-string output=blocks --form-string "password=\$PASSWORD"$/,
    );
  });

  test('opens a protected Word file too', async () => {
    const page = await open(service.url);
    const card = await choose(page, 'locked.docx', await fixture('encrypted/standard.docx'));
    await card.getByLabel('Password').fill('pâss 1');
    await page.keyboard.press('Enter');
    expect(await (await panelOf(card)).locator('.prose').count()).toBe(1);
  });

  test("gives the service's reason for a file that it cannot read", async () => {
    const page = await open(service.url);
    const locked = await choose(page, 'locked.ods', await fixture('sheets/encrypted.ods'));
    await locked.getByRole('alert').getByText('encrypted').waitFor();
    expect(await locked.getByLabel('Password').isVisible()).toBe(false);
    expect(await (await choose(page, 'empty.txt', '')).getByRole('alert').textContent()).toBe(
      'Invalid file: file is empty',
    );
  });

  test('lays out only a part of a huge result, and goes on with the table where it stopped', async () => {
    const page = await open(service.url);
    const rows = Array.from({ length: 50_000 }, (_, row) => `${row},name ${row}`);
    const panel = await panelOf(await choose(page, 'huge.csv', `id,name\n${rows.join('\n')}`));
    const shown = await panel.locator('tbody tr').count();
    expect(shown).toBeLessThan(3000);
    await button(panel, 'Show more').click();
    const next = panel.locator('table').nth(1);
    expect(await next.locator('th').allTextContents()).toEqual(['id', 'name']);
    expect(await next.locator('td').first().textContent()).toBe(String(shown));
  });

  test('survives emphasis nested thousands deep', async () => {
    const marks = '*'.repeat(14_000);
    const panel = await panelOf(await choose(await open(service.url), 'deep.md', `${marks}deep${marks}`));
    expect(await panel.textContent()).toBe('deep');
    expect(await panel.locator('strong').count()).toBeLessThan(100);
  });

  test('works by keyboard alone', async () => {
    const page = await open(service.url);
    const tabTo = (target) =>
      eventually(async () => {
        await page.keyboard.press('Tab');
        return target.evaluate((node) => node === document.activeElement);
      });
    const chooser = page.waitForEvent('filechooser');
    await tabTo(button(page, 'Choose files'));
    await page.keyboard.press('Enter');
    await (await chooser).setFiles(asFile('tides.md', NOTE));
    const card = page.getByRole('article');
    await tabTo(card.getByRole('tab', { name: 'Rendered' }));
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    expect(await card.getByRole('tabpanel', { name: 'Source' }).textContent()).toBe(NOTE);
    await tabTo(button(card, 'Delete'));
    await page.keyboard.press('Space');
    await card.waitFor({ state: 'detached' });
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Choose files');
  });

  test('fits a phone, turns dark, and sets right-to-left text from the right', async () => {
    const page = await open(service.url, {
      viewport: { width: 320, height: 640 },
      hasTouch: true,
      colorScheme: 'dark',
    });
    const wide = `${'| column '.repeat(30)}|\n${'| - '.repeat(30)}|`;
    const card = await choose(
      page,
      `${'long'.repeat(40)}.md`,
      `مرحبا بالعالم\n\n- שלום\n\n${'x'.repeat(300)}\n\n${wide}`,
    );
    const panel = await panelOf(card);
    const styles = (selector, name) =>
      page.locator(selector).evaluateAll((nodes, name) => nodes.map((node) => getComputedStyle(node)[name]), name);
    expect(await styles('.prose > :is(p, ul)', 'direction')).toEqual(['rtl', 'rtl', 'ltr']);
    for (const box of [page.locator('html'), card, panel])
      expect(await box.evaluate((node) => node.scrollWidth - node.clientWidth)).toBe(0);
    const [background] = await styles('body', 'backgroundColor');
    expect(Math.max(...background.match(/\d+/g))).toBeLessThan(64);
  });
});
