// Silero's speech detector: a small recurrent network that says of each frame how likely it is to be speech.
import { lazy } from '../async/lazy.js';
import { tensorOf } from '../onnx-runtime.js';
import { MODEL_FILES } from './model-files.js';
import { openSpeechModel } from './open-model.js';
import { FRAME_SAMPLES, SAMPLE_RATE } from './samples.js';

/** The model wants the end of the frame before in front of each frame. */
const CONTEXT_SAMPLES = 64;
const STATE_SHAPE = [2, 1, 128];

const model = lazy(() => openSpeechModel(MODEL_FILES.detector));

/** One probability for each frame. */
export async function speechProbabilities(samples: Float32Array): Promise<Float32Array> {
  const detector = await model();
  const probabilities = new Float32Array(Math.ceil(samples.length / FRAME_SAMPLES));
  const padded = new Float32Array(CONTEXT_SAMPLES + probabilities.length * FRAME_SAMPLES);
  padded.set(samples, CONTEXT_SAMPLES);
  const sr = tensorOf('int64', BigInt64Array.of(BigInt(SAMPLE_RATE)), []);
  let state = tensorOf('float32', new Float32Array(2 * 128), STATE_SHAPE);
  for (let frame = 0; frame < probabilities.length; frame++) {
    const sound = padded.slice(frame * FRAME_SAMPLES, CONTEXT_SAMPLES + (frame + 1) * FRAME_SAMPLES);
    const { output, stateN } = await detector.run({ input: tensorOf('float32', sound, [1, sound.length]), state, sr });
    probabilities[frame] = output!.data[0]!;
    state = stateN!;
  }
  return probabilities;
}
