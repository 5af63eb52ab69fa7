import { ASCENT, boxBetween, nearestTurn, type Run } from '../../formats/pdf/layout/page.js';
import { lastOf, median, stretches } from '../../formats/pdf/layout/statistics.js';
import { BASELINE, CAPITAL, type Strip } from './fit-strip.js';
import { strokeWidth } from './ink.js';
import type { Level } from './level.js';
import { STRIP_HEIGHT } from './strips.js';
import { pointOn } from './tracks.js';
import { HAN, type Line } from './words.js';

/** The size of type, in a strip's pixels. Capitals and ascenders are about three quarters of it. */
const EM = CAPITAL / 0.75;
/** In ems: wider than a typewriter's space, so the words on its two sides are separate cells. */
const CELL_GAP = 1;
/** Bold strokes are at least this much thicker than the page's usual ones. */
const BOLD = 1.3;

const MISREAD_BULLET = /^[»·] ?(?=\p{Lu})/u;

const pixelsPerColumn = ({ track }: Strip): number => track.height / STRIP_HEIGHT;

/** The size of most of the text, in the picture's pixels. */
export function usualSize(lines: readonly Line[]): number {
  return median(lines.flatMap(({ strip, words }) => words.map(() => EM * pixelsPerColumn(strip))));
}

/** Measured heights wobble from line to line; only a clear difference is another size of type. */
function sizeOf({ strip, words }: Line, usual: number): number {
  const text = words.map((word) => word.text).join('');
  const ratio = (EM * pixelsPerColumn(strip)) / usual;
  // Brackets are taller than capitals, and a few small letters are lower.
  const isTelling = /[\p{Lu}\dbdfhklt]/u.test(text) || HAN.test(text);
  const differs = ratio > (text.length < 4 ? 1.5 : 1.22) || (ratio < 0.72 && isTelling);
  return differs ? usual * (Math.round(ratio * 4) / 4 || 0.25) : usual;
}

/** The lines as runs, in the frame in which they are level. */
export function runsOf(lines: readonly Line[], level: Level): Run[] {
  const usual = usualSize(lines);
  const measured = lines.flatMap((line) => {
    const { strip } = line;
    const size = sizeOf(line, usual);
    const step = pixelsPerColumn(strip);
    const at = (column: number, aboveBaseline: number): [number, number] =>
      level.point(
        ...pointOn(
          strip.track,
          (column - strip.width / 2) * step,
          (BASELINE - STRIP_HEIGHT / 2) * step - aboveBaseline,
        ),
      );
    const angle = nearestTurn(((strip.track.angle - level.lean) * 180) / Math.PI);
    const words = line.words.filter(({ text }) => text && text !== '|');
    return stretches(words, (word, before) => word.left - before.right < CELL_GAP * EM).map((phrase) => {
      const [left, right] = [phrase[0].left, lastOf(phrase).right];
      const top = at((left + right) / 2, ASCENT * size)[1];
      const box =
        angle === 0
          ? { left: at(left, 0)[0], right: at(right, 0)[0], top, bottom: top + size }
          : boxBetween(...at(left, ASCENT * size), ...at(right, (ASCENT - 1) * size));
      const text = phrase
        .map((word) => word.text)
        .join(' ')
        .replace(MISREAD_BULLET, '• ');
      const stroke = (strokeWidth(strip, left, right) * step) / size;
      return { stroke, run: { text, ...box, size, angle, font: '', bold: false, monospace: false } };
    });
  });
  const usualStroke = median(measured.flatMap(({ run, stroke }) => run.text.split(' ').map(() => stroke)));
  return measured.map(({ run, stroke }) => ({
    ...run,
    bold: /\p{L}{4}/u.test(run.text) && stroke > BOLD * usualStroke,
  }));
}
