import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));

/** `CHROMIUM_PATH`, or else one on `PATH`, or else the one that `npx playwright-core install chromium` fetched. */
export const chromiumPath = process.env.CHROMIUM_PATH || [...onPath, chromium.executablePath()].find(existsSync);

export const NO_CHROMIUM = 'Chromium was not found. Install it, or set CHROMIUM_PATH.';

export function launchChromium() {
  if (!chromiumPath) throw new Error(NO_CHROMIUM);
  return chromium.launch({ executablePath: chromiumPath });
}
