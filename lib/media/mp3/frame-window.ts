import { borrowedBytes, type Frame, joinFrames } from './frames.js';
import { LONGEST_TRIM, type Trim, writeInfoFrame } from './info-frame.js';

/** A decoder's output is right only once it has this many samples behind it: its transforms overlap. */
const WARM_UP_SAMPLES = 1105;

/** The part of an MP3 stream that is still needed. Positions count decoded samples from the start of the stream. */
export class FrameWindow {
  private frames: Frame[] = [];
  private dropped = 0;
  private frameSamples = 1;

  get end(): number {
    return (this.dropped + this.frames.length) * this.frameSamples;
  }

  append(frames: Frame[]): void {
    for (const frame of frames) this.frames.push(frame);
    this.frameSamples = frames[0]?.samples ?? this.frameSamples;
  }

  /** Forgets what no excerpt from `position` on can need. */
  advanceTo(position: number): void {
    const count = this.earliestFrameFor(position);
    this.frames = this.frames.slice(count);
    this.dropped += count;
  }

  /** The frames that decode to the samples from `start` up to `end`, and the surplus they hold at each side. */
  excerpt(start: number, end: number): { frames: Frame[]; trim: Trim } {
    const earliest = this.earliestFrameFor(start);
    let first = Math.max(earliest, Math.floor((start - WARM_UP_SAMPLES) / this.frameSamples) - this.dropped);
    for (let owed = borrowedBytes(this.frames[first]!); owed > 0 && first > earliest;) {
      const lender = this.frames[--first]!;
      owed -= lender.length - lender.dataStart;
    }
    const last = Math.ceil(end / this.frameSamples) - this.dropped;
    const trim = {
      leading: start - (this.dropped + first) * this.frameSamples,
      trailing: (this.dropped + last) * this.frameSamples - end,
    };
    return { frames: this.frames.slice(first, last), trim };
  }

  /** A complete MP3 file of the samples from `start` up to `end`. */
  file(start: number, end: number): Buffer[] {
    const { frames, trim } = this.excerpt(start, end);
    return [writeInfoFrame(frames, trim), ...joinFrames(frames)];
  }

  private earliestFrameFor(position: number): number {
    return Math.max(0, Math.ceil((position - LONGEST_TRIM) / this.frameSamples) - this.dropped);
  }
}
