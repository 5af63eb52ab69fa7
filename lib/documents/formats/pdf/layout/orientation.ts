import { onPage, type Place } from '../../../model/index.js';
import { type Box, boxBetween, nearestTurn, type Page, type Turn } from './page.js';
import { prevailing } from './statistics.js';

function turnedBox({ left, top, right, bottom }: Box, turn: Turn, { width, height }: Page): Box {
  if (turn === 90) return boxBetween(top, width - left, bottom, width - right);
  if (turn === 180) return boxBetween(width - left, height - top, width - right, height - bottom);
  return turn === 270 ? boxBetween(height - top, left, height - bottom, right) : { left, top, right, bottom };
}

/** Where a box of this page, however it has been turned, lies on the page as it is displayed. */
export function placeOn(page: Page, box: Box): Place {
  const back = nearestTurn(-(page.turn ?? 0));
  const { left, top, right, bottom } = turnedBox(box, back, page);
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
  };
}

/** Turns a page so that most of its text is upright, which also makes vertical writing read like horizontal. */
export function upright(page: Page): Page {
  const angle = prevailing(page.runs, (run) => run.angle) ?? 0;
  return angle === 0 ? page : turnedBack(page, angle);
}
