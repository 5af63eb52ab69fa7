import { onPage, type Place } from '../../../model/index.js';
import { boundsOf, type Box, boxBetween, nearestTurn, type Page, type Turn } from './page.js';
import { prevailing } from './statistics.js';

function turnedBox({ left, top, right, bottom }: Box, turn: Turn, { width, height }: Page): Box {
  if (turn === 90) return boxBetween(top, width - left, bottom, width - right);
  if (turn === 180) return boxBetween(width - left, height - top, width - right, height - bottom);
  return turn === 270 ? boxBetween(height - top, left, height - bottom, right) : { left, top, right, bottom };
}

function skewed({ left, top, right, bottom }: Box, { width, height, skew = 0 }: Page): Box {
  const [cos, sin] = [Math.cos((skew * Math.PI) / 180), Math.sin((skew * Math.PI) / 180)];
  const moved = (x: number, y: number): [number, number] => [
    width / 2 + (x - width / 2) * cos - (y - height / 2) * sin,
    height / 2 + (x - width / 2) * sin + (y - height / 2) * cos,
  ];
  return boundsOf([
    boxBetween(...moved(left, top), ...moved(right, bottom)),
    boxBetween(...moved(right, top), ...moved(left, bottom)),
  ]);
}

/** Where a box of this page, however it has been turned, lies on the page as it is displayed. */
export function placeOn(page: Page, box: Box): Place {
  const back = nearestTurn(-(page.turn ?? 0));
  const { left, top, right, bottom } = turnedBox(page.skew ? skewed(box, page) : box, back, page);
  const [width, height] = back % 180 === 0 ? [page.width, page.height] : [page.height, page.width];
  return onPage(page.number, { left: left / width, top: top / height, right: right / width, bottom: bottom / height });
}

/** The page as seen by a reader who turns it until text at `angle` is upright. */
export function turnedBack<T extends Page>(page: T, angle: number): T {
  const turn = nearestTurn(angle);
  const { width, height } = page;
  const moved = (box: Box): Box => turnedBox(box, turn, page);
  return {
    ...page,
    ...(turn % 180 === 0 ? {} : { width: height, height: width }),
    runs: page.runs.map((run) => ({ ...run, ...moved(run), angle: (run.angle - turn + 360) % 360 })),
    turn: nearestTurn((page.turn ?? 0) + turn),
    rules: page.rules?.map(moved),
    shapes: page.shapes?.map((shape) => ({ ...shape, ...moved(shape) })),
    pictures: page.pictures?.map(moved),
    panels: page.panels?.map(moved),
  };
}

/** Turns a page so that most of its text is upright, which also makes vertical writing read like horizontal. */
export function upright(page: Page): Page {
  const angle = prevailing(page.runs, (run) => run.angle) ?? 0;
  return angle === 0 ? page : turnedBack(page, angle);
}
