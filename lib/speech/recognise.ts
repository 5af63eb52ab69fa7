import { ignore } from '../async/deadline.js';
import { settleAll } from '../async/in-parallel.js';
import { Scheduler, type Turn } from '../async/scheduler.js';
import type { PieceRunner } from '../documents/isolation/worker-pool.js';
import type { Heard, Piece, Utterance } from './pieces.js';
import { FRAME_SAMPLES, FRAME_SECONDS, framesIn, SAMPLE_RATE } from './samples.js';
import { timeSentences } from './sentences.js';
import { findUtterances, type Span } from './utterances.js';
import { type Verdict, verdictsOn } from './verdicts.js';

/** Times are seconds from the first sample. */
export interface Speech {
  start: number;
  end: number;
  /** Empty for speech that is `unread`. */
  text: string;
  verdict: Exclude<Verdict, 'noise'>;
}

const WORKER = new URL('./worker.js', import.meta.url);
/** Each is about a second of work, which is how long someone else may have to wait for the worker. */
const DETECTED_AT_ONCE = framesIn(150);
const READ_AT_ONCE = framesIn(25);

/** The built-in transcriber at work on one recording, whose chunks together never ask for more workers than there are. */
export class Recogniser {
  private readonly underWay: Scheduler;

  constructor(
    private readonly pieces: PieceRunner,
    private readonly turn: Turn,
  ) {
    this.underWay = new Scheduler({ places: pieces.size });
  }

  /** `samples` are mono at 16 kHz. */
  async recognise(samples: Int16Array, onProgress: (fraction: number) => void = ignore): Promise<Speech[]> {
    const probabilities = await this.detect(samples);
    const batches = inBatches(findUtterances(probabilities));
    const withSound = ({ start, end }: Span): Utterance => ({
      start,
      end,
      samples: samples.subarray(start * FRAME_SAMPLES, end * FRAME_SAMPLES),
      probabilities: probabilities.subarray(start, end),
    });
    let done = 0;
    const readings = batches.map(async (batch) => {
      const heard = await this.run<Heard[]>({ task: 'read', utterances: batch.map(withSound) });
      onProgress(++done / batches.length);
      return heard;
    });
    const heard = (await settleAll(readings)).flat();

    const secondsAt = (frame: number): number => Math.min(frame * FRAME_SECONDS, samples.length / SAMPLE_RATE);
    return verdictsOn(heard).flatMap((verdict, index) => {
      if (verdict === 'noise') return [];
      const utterance = heard[index]!;
      const parts = verdict === 'unread' ? [{ ...utterance, text: '' }] : timeSentences(utterance, probabilities);
      return parts.map(({ start, end, text }) => ({ start: secondsAt(start), end: secondsAt(end), text, verdict }));
    });
  }

  private async detect(samples: Int16Array): Promise<Float32Array> {
    const probabilities = new Float32Array(Math.ceil(samples.length / FRAME_SAMPLES));
    const pieces = Array.from({ length: Math.ceil(probabilities.length / DETECTED_AT_ONCE) }, async (_, index) => {
      const first = index * DETECTED_AT_ONCE;
      const part = samples.subarray(first * FRAME_SAMPLES, (first + DETECTED_AT_ONCE) * FRAME_SAMPLES);
      probabilities.set(await this.run<Float32Array>({ task: 'detect', samples: part }), first);
    });
    await settleAll(pieces);
    return probabilities;
  }

  private run<Output>(piece: Piece): Promise<Output> {
    return this.underWay.run({ signal: this.turn.signal }, () => this.pieces.run<Output>(WORKER, piece, this.turn));
  }
}

function inBatches(utterances: Span[]): Span[][] {
  const batches: Span[][] = [];
  let frames = Infinity;
  for (const utterance of utterances) {
    if (frames >= READ_AT_ONCE) {
      batches.push([]);
      frames = 0;
    }
    batches.at(-1)!.push(utterance);
    frames += utterance.end - utterance.start;
  }
  return batches;
}
