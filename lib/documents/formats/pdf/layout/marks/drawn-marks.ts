import type { Page } from '../page.js';
import { withBullets } from './bullets.js';
import { withFractions } from './fractions.js';
import { withStrikeThrough } from './strike-through.js';
import { withTicks } from './ticks.js';
import { withTypedRules } from './typed-rules.js';

/** Puts into an upright page's text what its lines and shapes say about it, and takes those lines off the page. */
export const withDrawnMarks = (page: Page): Page =>
  withTypedRules(withStrikeThrough(withFractions(withBullets(withTicks(page)))));
