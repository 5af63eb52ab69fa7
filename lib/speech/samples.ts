/** Both models take mono sound at this rate. */
export const SAMPLE_RATE = 16_000;

/** The detector judges this many samples at a time: 32 ms. */
export const FRAME_SAMPLES = 512;
export const FRAME_SECONDS = FRAME_SAMPLES / SAMPLE_RATE;

export function framesIn(seconds: number): number {
  return Math.round(seconds / FRAME_SECONDS);
}

/** Makes speech from the back of a room as loud as any other, but does not turn the hiss of silence into sound. */
const MOST_GAIN = 30;
/** The root mean square of ordinary recorded speech, on a scale to 1. Both models do worse well below it. */
const USUAL_LEVEL = 0.06;

/** Samples as the models take them: on a scale to 1, and raised to the usual level if they are quiet. */
export function levelled(samples: Int16Array): Float32Array {
  let power = 0;
  for (let at = 0; at < samples.length; at++) power += samples[at]! ** 2;
  const level = Math.sqrt(power / samples.length) / 0x8000;
  const scale = Math.min(Math.max(USUAL_LEVEL / level, 1), MOST_GAIN) / 0x8000;
  return new Float32Array(samples).map((sample) => sample * scale);
}
