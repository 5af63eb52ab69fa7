import { framesIn } from './samples.js';

/** Frames from `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/** Speech begins where the detector is this sure, and reaches to either side for as long as it is half in doubt. */
const SURE = 0.5;
const DOUBTFUL = 0.25;
/** Anything shorter is a click or a breath. */
const SHORTEST_SPEECH = framesIn(0.15);
/** A longer pause always ends an utterance. Across a shorter one, the words before help to recognise those after. */
const LONGEST_PAUSE = framesIn(1.3);
/** On much longer sound the model starts to repeat itself. */
const LONGEST_UTTERANCE = framesIn(14);
/** The detector is late for soft first sounds and early for soft last ones. */
const MARGIN = framesIn(0.25);
/** A cut is judged by the frames this far to either side, so that a true pause beats the gap inside a word. */
const CUT_REACH = framesIn(0.3);

/** Where someone speaks, in stretches that the model can take, given each frame's probability of being speech. */
export function findUtterances(probabilities: Float32Array): Span[] {
  const joined: Span[] = [];
  for (const run of speechRuns(probabilities)) {
    const last = joined.at(-1);
    if (last && run.start - last.end <= LONGEST_PAUSE) last.end = run.end;
    else joined.push(run);
  }
  return joined
    .map(({ start, end }) => ({
      start: Math.max(0, start - MARGIN),
      end: Math.min(probabilities.length, end + MARGIN),
    }))
    .flatMap((span) => shortEnough(span, probabilities));
}

/** The stretches of unbroken speech. */
export function* speechRuns(probabilities: Float32Array): Generator<Span> {
  for (let start = 0, end = 0; start < probabilities.length; start = ++end) {
    let isSure = false;
    for (; end < probabilities.length && probabilities[end]! >= DOUBTFUL; end++) isSure ||= probabilities[end]! >= SURE;
    if (isSure && end - start >= SHORTEST_SPEECH) yield { start, end };
  }
}

function shortEnough(span: Span, probabilities: Float32Array): Span[] {
  if (span.end - span.start <= LONGEST_UTTERANCE) return [span];
  return cutAtPause(span, probabilities).flatMap((half) => shortEnough(half, probabilities));
}

/** Cuts a span in two at its clearest pause, keeping away from both ends. */
export function cutAtPause({ start, end }: Span, probabilities: Float32Array): [Span, Span] {
  const edge = Math.ceil(Math.min(end - start, LONGEST_UTTERANCE) / 5);
  let cut = start + edge;
  let lowest = Infinity;
  for (let frame = start + edge; frame <= end - edge; frame++) {
    let speech = 0;
    for (let away = -CUT_REACH; away <= CUT_REACH; away++) {
      speech += (probabilities[frame + away] ?? 0) * (CUT_REACH + 1 - Math.abs(away));
    }
    if (speech < lowest) [cut, lowest] = [frame, speech];
  }
  return [
    { start, end: cut },
    { start: cut, end },
  ];
}
