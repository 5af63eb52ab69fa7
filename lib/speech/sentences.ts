// The model gives no times. But people pause between sentences, and speak at a fairly even rate in between.
import { framesIn } from './samples.js';
import { type Span, speechRuns } from './utterances.js';

export interface Sentence extends Span {
  text: string;
}

const SENTENCE_END = /(?<!\b(?:Mr|Mrs|Ms|Dr|St|[A-Z]))[.?!]["']? /g;
/** Shorter pauses come after commas and between words. */
const SHORTEST_PAUSE = framesIn(0.3);
/** How much speech may lie between where a sentence should end, going by its letters, and the pause that is taken for it. */
const TOLERANCE = framesIn(0.6);

/** Cuts an utterance wherever the end of a sentence falls on a pause. `probabilities` are the whole recording's. */
export function timeSentences(utterance: Sentence, probabilities: Float32Array): Sentence[] {
  const { text, start: origin } = utterance;
  const runs = [...speechRuns(probabilities.subarray(origin, utterance.end))];
  let spoken = 0;
  const pauses = runs.flatMap(({ start, end }, index) => {
    spoken += end - start;
    const length = (runs[index + 1]?.start ?? end) - end;
    return length >= SHORTEST_PAUSE ? [{ start: origin + end, end: origin + end + length, after: spoken }] : [];
  });

  const sentences: Sentence[] = [];
  let start = origin + (runs[0]?.start ?? 0);
  let from = 0;
  for (const { index, 0: ending } of text.matchAll(SENTENCE_END)) {
    const expected = (index / text.length) * spoken;
    const near = pauses.filter((pause) => pause.start > start && Math.abs(pause.after - expected) <= TOLERANCE);
    const [pause] = near.sort((a, b) => b.end - b.start - (a.end - a.start));
    if (!pause) continue;
    sentences.push({ start, end: pause.start, text: text.slice(from, index + ending.length).trim() });
    start = pause.end;
    from = index + ending.length;
  }
  const lastRun = runs.at(-1);
  return [...sentences, { start, end: lastRun ? origin + lastRun.end : utterance.end, text: text.slice(from) }];
}
