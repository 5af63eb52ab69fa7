// A place says where a block or a chunk came from: pages and boxes, a sheet and a range, times, or a file in an archive.
import { clockTime } from './format.js';

/** Words for a place, such as "pages 2–3". `pageWord` is what the format calls a page. */
export function describePlace({ file, pages: [first, last] = [], sheet, range, start, end }, pageWord = 'page') {
  return [
    file,
    first && (first === last ? `${pageWord} ${first}` : `${pageWord}s ${first}–${last}`),
    [sheet, range].filter(Boolean).join(' '),
    start !== undefined && `${clockTime(start)} to ${clockTime(end)}`,
  ].filter(Boolean);
}

/** Whether a place holds a point of a page, `{ page, x, y }`, or a moment of a recording, `{ time }`. */
export function placeHolds({ boxes = [], start, end }, { page, x, y, time }) {
  if (time !== undefined) return start <= time && time < end;
  return boxes.some((box) => box.page === page && box.left <= x && x <= box.right && box.top <= y && y <= box.bottom);
}

const PAGE_LIST = /\bpages? \d+(?:(?:[-–]|, | and | to )\d+)*/gi;
const PAGE_RANGE = /(\d+)(?:(?:[-–]| to )(\d+))?/g;
const CLOCK_TIME = /\b(?:(\d+):)?(\d+):(\d\d)\b/g;

function* pageMentions(warning) {
  for (const list of warning.matchAll(PAGE_LIST)) {
    for (const { 0: text, 1: first, 2: last = first, index } of list[0].matchAll(PAGE_RANGE)) {
      yield { at: list.index + index, text, label: `Show page ${text}`, place: { pages: [+first, +last] } };
    }
  }
}

function* timeMentions(warning) {
  for (const { 0: text, 1: hours = 0, 2: minutes, 3: seconds, index } of warning.matchAll(CLOCK_TIME)) {
    yield { at: index, text, label: `Go to ${text}`, place: { start: hours * 3600 + minutes * 60 + +seconds } };
  }
}

/** Cuts a warning into plain strings and `{ text, label, place }` for each page or time that it names. */
export function placesInWarning(warning, kind) {
  const pieces = [];
  let end = 0;
  for (const { at, ...mention } of { pdf: pageMentions, recording: timeMentions }[kind]?.(warning) ?? []) {
    pieces.push(warning.slice(end, at), mention);
    end = at + mention.text.length;
  }
  return [...pieces, warning.slice(end)];
}
