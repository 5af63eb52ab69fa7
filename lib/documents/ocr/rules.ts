import { type Box, heightOf, widthOf } from '../formats/pdf/layout/page.js';
import { type Bitmap, eachStroke, erase } from './bitmap.js';

/** In ems of the body text: longer than any letter's stroke, and thinner than a heading's. */
const SHORTEST = 2.6;
const THICKEST = 0.22;

/** Long strokes on neighbouring lines, gathered; `top` and `bottom` count lines whichever way they run. */
function longStrokes(bitmap: Bitmap, direction: 'across' | 'down', em: number): Box[] {
  const [shortest, thickest] = [SHORTEST * em, THICKEST * em];
  const bars: (Box & { ink: number })[] = [];
  let open: typeof bars = [];
  eachStroke(bitmap, direction, (line, start, end) => {
    if (end - start < shortest / 2) return;
    open = open.filter((bar) => bar.bottom >= line);
    const bar = open.find(({ left, right }) => start <= right + 2 && end >= left - 2);
    if (bar)
      Object.assign(bar, {
        left: Math.min(bar.left, start),
        right: Math.max(bar.right, end),
        bottom: line + 1,
        ink: bar.ink + end - start,
      });
    else {
      const fresh = { left: start, right: end, top: line, bottom: line + 1, ink: end - start };
      open.push(fresh);
      bars.push(fresh);
    }
  });
  return bars.filter(
    (bar) => widthOf(bar) >= shortest && bar.ink / widthOf(bar) <= thickest && heightOf(bar) <= 1.5 * thickest,
  );
}

/** Finds the ruled lines of tables and forms and wipes them out. `em` is the size of the body text in pixels. */
export function liftRules(bitmap: Bitmap, em: number): Box[] {
  const down = longStrokes(bitmap, 'down', em).map((bar) => ({
    left: bar.top,
    top: bar.left,
    right: bar.bottom,
    bottom: bar.right,
  }));
  const rules = [...longStrokes(bitmap, 'across', em), ...down];
  for (const rule of rules) erase(bitmap, rule, 1);
  return rules;
}
