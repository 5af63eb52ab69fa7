import { formatSpan, formatTranscript, inRecording, type Part } from './transcript.js';
import type { Segment, Transcript } from './types.js';

export const USE_A_PROVIDER =
  'set PROVIDERS_CONFIG to a routing file with an outside transcriber (see docs/providers.md)';

/** A warning names stretches that are this close as one. */
const JOINED_WITHIN_SECONDS = 3;
const STRETCHES_NAMED = 10;
/** In another language, a short phrase now and then passes for English, so a small share proves nothing. */
const LEAST_ENGLISH_SHARE = 0.2;

export function secondsOf(segments: Segment[] = []): number {
  return segments.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** Whether these parts have speech, of which the built-in transcriber has read too little to be believed. */
export function isNotEnglish(parts: Part[]): boolean {
  const read = secondsOf(parts.flatMap((part) => part.segments));
  const unsure = secondsOf(parts.flatMap((part) => part.unsure ?? []));
  const unread = secondsOf(parts.flatMap((part) => part.unread ?? []));
  return read - unsure < (read + unread) * LEAST_ENGLISH_SHARE && unread > read;
}

/** `language` is the one that the caller named. */
export function joinParts(unordered: Part[], language: string | undefined): Transcript {
  const parts = unordered.toSorted((a, b) => a.offset - b.offset);
  const segments = parts.flatMap((part) => part.segments);
  const unread = stretchesOf(parts.flatMap((part) => part.unread ?? []));
  const unsure = stretchesOf(parts.flatMap((part) => part.unsure ?? []));
  const silent = parts.filter((part) => part.segments.length === 0 && !part.unread?.length);
  const last = parts.at(-1)!;
  return {
    text: formatTranscript(segments),
    segments,
    duration: inRecording(last, last.duration),
    language: parts.find((part) => part.language && part.segments.length > 0)?.language ?? language,
    reader: [...new Set(parts.map((part) => part.provider))].join('+'),
    warnings: [
      unread &&
        `The speech ${unread} was left out: it is not English, or too unclear for the built-in transcriber. To read it, ${USE_A_PROVIDER}.`,
      unsure &&
        `The speech ${unsure} is unclear or not English, so many of its words may be wrong. For a better transcript, ${USE_A_PROVIDER}.`,
      ...silent.map((part) => `No speech was recognised ${formatSpan(part)}.`),
    ].filter(Boolean),
  };
}

/** Empty when there are none. */
function stretchesOf(segments: Segment[]): string {
  const joined: Segment[] = [];
  for (const segment of segments) {
    const last = joined.at(-1);
    if (last && segment.start - last.end <= JOINED_WITHIN_SECONDS) last.end = segment.end;
    else joined.push({ ...segment });
  }
  const named = joined
    .slice(0, STRETCHES_NAMED)
    .map(({ start, end }) => formatSpan({ offset: start, duration: Math.ceil(end) - start }));
  const more = joined.length - named.length;
  return named.join(', ') + (more > 0 ? ` and in ${more} later places` : '');
}
