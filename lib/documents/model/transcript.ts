import type { Block } from './blocks.js';
import { isBlank, spansOf, type Inline } from './spans.js';

/** What is said from `start` to `end`, in seconds. */
export interface TimedText {
  start: number;
  end?: number;
  text: Inline;
}

/** As `01:02:03`. */
function clock(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

/** A paragraph for each segment, led by its time. One with no end lasts until the next begins. */
export function transcriptBlocks(segments: readonly TimedText[]): Block[] {
  return segments.flatMap(({ start, end, text }, index): Block[] => {
    if (isBlank(text)) return [];
    const place = { start, end: Math.max(end ?? segments[index + 1]?.start ?? start, start) };
    return [{ type: 'paragraph', content: [{ text: `[${clock(start)}] ` }, ...spansOf(text)], place }];
  });
}
