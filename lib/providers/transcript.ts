import { ProviderFailure } from './call-provider.js';
import type { Segment } from './types.js';

/** As a provider gives it, with times that count from the start of the chunk. */
interface GivenSegment {
  start: number;
  end?: unknown;
  text: string;
}

export interface TimeSpan {
  offset: number;
  duration: number;
}

/** What one provider made of one chunk. */
export interface Part extends TimeSpan {
  provider: string;
  segments: Segment[];
  language?: string;
  /** Those of the segments that the built-in transcriber doubts. */
  unsure?: Segment[];
  /** Speech that the built-in transcriber has left out, since it does not seem to be English. */
  unread?: Segment[];
}

/** Nobody speaks that many words, let alone segments. */
const MOST_SEGMENTS_A_SECOND = 20;

/** A time within a chunk as a time in the recording, to the millisecond. */
export function inRecording({ offset }: TimeSpan, seconds: number): number {
  return Math.round((offset + seconds) * 1000) / 1000;
}

/** Reads one chunk's reply. Its segments are used only if they are well formed and hold all of its text. */
export function segmentsOf(reply: Record<string, unknown>, span: TimeSpan): Segment[] {
  const { duration } = span;
  const given: unknown[] | undefined = Array.isArray(reply.segments) ? reply.segments : undefined;
  const isPlausible = given && given.length <= (duration + 1) * MOST_SEGMENTS_A_SECOND;
  const timed = isPlausible && given.every(isSegment) ? given : undefined;
  const whole = typeof reply.text === 'string' ? [{ start: 0, text: reply.text }] : undefined;
  const segments: GivenSegment[] | undefined = timed && letterCount(timed) >= letterCount(whole ?? []) ? timed : whole;
  if (!segments) throw new ProviderFailure('answered with neither "text" nor "segments"');

  // Models drift past the end of their input, and sometimes backwards.
  let reached = 0;
  const spoken = segments.flatMap(({ start, end, text }) => {
    reached = Math.min(Math.max(reached, start), duration);
    return text.trim() ? [{ start: reached, end, text: text.trim().replace(/\s+/g, ' ') }] : [];
  });
  return spoken.map(({ start, end, text }, index) => {
    const latest = spoken[index + 1]?.start ?? duration;
    const ownEnd = typeof end === 'number' && end > start ? end : latest;
    return { start: inRecording(span, start), end: inRecording(span, Math.min(ownEnd, latest)), text };
  });
}

export function formatTranscript(segments: Segment[]): string {
  return segments.map(({ start, text }) => `[${clock(start)}] ${text}`).join('\n\n');
}

export function formatSpan({ offset, duration }: TimeSpan): string {
  return `from ${clock(offset)} to ${clock(offset + duration)}`;
}

function clock(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

function isSegment(value: unknown): value is GivenSegment {
  const { start, text } = (value ?? {}) as Partial<GivenSegment>;
  return typeof start === 'number' && typeof text === 'string';
}

function letterCount(segments: GivenSegment[]): number {
  return segments.reduce((count, { text }) => count + text.replace(/[^\p{L}\p{N}]/gu, '').length, 0);
}
