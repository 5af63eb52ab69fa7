import { useService } from '../support/service.js';
import { asFile, button, choose, copied, describeInBrowser, panelOf, useBrowser } from './browser.js';

describeInBrowser('the page of a service with a key', () => {
  const open = useBrowser();
  const KEY = 'the-right-key-0123456789';
  const service = useService('local', { API_KEY: KEY });

  test('asks for it until it is right, and keeps it out of addresses and commands', async () => {
    const page = await open(service.url);
    const addresses = [];
    page.on('request', (request) => addresses.push(request.url()));
    await page.locator('input[type=file]').setInputFiles([asFile('a.md', 'Some text.'), asFile('b.md', 'Some text.')]);
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Key').fill('wrong');
    await page.keyboard.press('Enter');
    await dialog.getByText('refused').waitFor();
    await dialog.getByLabel('Key').fill(KEY);
    await page.keyboard.press('Enter');
    const [card, other] = await page.getByRole('article').all();
    await Promise.all([panelOf(card), panelOf(other)]);
    expect(await copied(card, 'Copy curl', 'Command copied')).toBe(
      `curl ${service.url}/api/markitdown -H "x-functions-key: $API_KEY" -F file=@a.md`,
    );
    expect(addresses.filter((address) => address.endsWith('/api/upload'))).toHaveLength(2);
    expect(addresses.join()).not.toContain(KEY);
  });

  test('lets the question be declined', async () => {
    const page = await open(service.url);
    const card = await choose(page, 'a.md', 'Some text.');
    await button(page, 'Not now').click();
    expect(await card.getByRole('alert').textContent()).toBe('The service needs its key.');
  });

  test('takes it from the address, and out of it', async () => {
    const page = await open(`${service.url}/?code=${KEY}`);
    await panelOf(await choose(page, 'a.md', 'Some text.'));
    expect(page.url()).toBe(`${service.url}/`);
  });
});
