// The page in a real browser, driven by role and label as a person would find things.
import { chromiumPath, launchChromium, NO_CHROMIUM } from './chromium.js';

// Under CI=true the tests run regardless, and fail for want of a browser.
const isSkipped = !chromiumPath && process.env.CI !== 'true';
if (isSkipped) {
  const rule = '!'.repeat(100);
  process.stderr.write(`\n${rule}\n${NO_CHROMIUM}\nSKIPPED: every test of the page in a browser.\n${rule}\n`);
}

export const describeInBrowser = isSkipped ? describe.skip : describe;

/** Inside a `describe`: gives `open(url, contextOptions)`. A script error or a blocked load fails the test. */
export function useBrowser() {
  let browser;
  let faults;
  beforeAll(async () => void (browser = await launchChromium()));
  beforeEach(() => void (faults = []));
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults).toEqual([]);
  });
  afterAll(() => browser?.close());
  return async function open(url, options) {
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`A script opened a dialog: ${dialog.message()}`));
    page.on('console', (line) => /Security Policy|Trusted/i.test(line.text()) && faults.push(line.text()));
    const isLocal = (address) => /^(blob:|data:|http:\/\/(127\.0\.0\.1|localhost):)/.test(address);
    context.on('request', (request) => isLocal(request.url()) || faults.push(`Loaded from outside: ${request.url()}`));
    await page.goto(url);
    return page;
  };
}

export const button = (scope, name) => scope.getByRole('button', { name });

export const asFile = (name, content) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });

/** Resolves to the new file's card. */
export async function choose(page, name, content) {
  await page.locator('input[type=file]').setInputFiles(asFile(name, content));
  return page.locator('article').first();
}

export async function fetchUrl(page, url) {
  await page.getByLabel('URL of a file').fill(url);
  await button(page, 'Fetch').click();
  return page.locator('article').first();
}

/** Resolves to the panel once it shows something. */
export async function panelOf(card, tab) {
  if (tab) await card.getByRole('tab', { name: tab }).click();
  const panel = card.getByRole('tabpanel', { name: tab });
  await panel.waitFor();
  return panel;
}

export async function copied(card, name, confirmation) {
  await button(card, name).click();
  await card.getByText(confirmation).waitFor();
  return card.page().evaluate(() => navigator.clipboard.readText());
}
