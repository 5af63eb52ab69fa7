import { type Box, boxBetween, nearestTurn, type Page } from './page.js';
import { prevailing } from './statistics.js';

/** The page as seen by a reader who turns it until text at `angle` is upright. */
export function turnedBack(page: Page, angle: number): Page {
  const turn = nearestTurn(angle);
  const { width, height } = page;
  const point = {
    0: (x: number, y: number): [number, number] => [x, y],
    90: (x: number, y: number): [number, number] => [y, width - x],
    180: (x: number, y: number): [number, number] => [width - x, height - y],
    270: (x: number, y: number): [number, number] => [height - y, x],
  }[turn];
  const moved = (box: Box): Box => boxBetween(...point(box.left, box.top), ...point(box.right, box.bottom));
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
