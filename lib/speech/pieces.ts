// The work that runs in a worker. Each piece takes a second or two, and needs nothing from the piece before it.
import { speechProbabilities } from './detector.js';
import { readUtterance } from './moonshine.js';
import { FRAME_SAMPLES, framesIn, levelled } from './samples.js';
import { cutAtPause, type Span } from './utterances.js';

/** An utterance with its own sound, and the detector's probability for each of its frames. */
export interface Utterance extends Span {
  samples: Int16Array;
  probabilities: Float32Array;
}

/** What was made of an utterance. */
export interface Heard extends Span {
  /** Empty when the model found no words, or only looped. */
  text: string;
  tokens: number;
  /** Minus the mean log-probability of the tokens: 0 when the model was certain of each. */
  doubt: number;
}

export type Piece = { task: 'detect'; samples: Int16Array } | { task: 'read'; utterances: Utterance[] };

/** An utterance that gave nothing is tried again in halves, if it is this long. */
const WORTH_HALVING = framesIn(3);
/** Five times the same words in a row, which people hardly say and a model that has lost its place does. */
const LOOP = /(?:^| )((?:\p{L}+\P{L}+){2,8}?)\1{4}/iu;

export async function doPiece(piece: Piece): Promise<Float32Array | Heard[]> {
  if (piece.task === 'detect') return speechProbabilities(levelled(piece.samples));
  const heard: Heard[] = [];
  for (const utterance of piece.utterances) heard.push(...(await readOrHalve(utterance)));
  return heard;
}

async function readOrHalve(utterance: Utterance): Promise<Heard[]> {
  const whole = await read(utterance, utterance);
  const { start, end, probabilities } = utterance;
  if (whole.text || end - start < WORTH_HALVING) return [whole];
  const [{ end: cut }] = cutAtPause({ start: 0, end: end - start }, probabilities);
  return [await read(utterance, { start, end: start + cut }), await read(utterance, { start: start + cut, end })];
}

async function read(utterance: Utterance, { start, end }: Span): Promise<Heard> {
  const sampleAt = (frame: number): number => (frame - utterance.start) * FRAME_SAMPLES;
  const reading = await readUtterance(levelled(utterance.samples.subarray(sampleAt(start), sampleAt(end))));
  // The model learnt from subtitles, which mark music with notes.
  const text = reading.text.replace(/ ?[♪♫\uFFFD]+/g, '').trim();
  const hasWords = reading.ended && /[\p{L}\p{N}]/u.test(text) && !LOOP.test(text);
  const tokens = reading.logProbabilities.length;
  const doubt = -reading.logProbabilities.reduce((sum, value) => sum + value) / tokens;
  return { start, end, text: hasWords ? text : '', tokens, doubt };
}
