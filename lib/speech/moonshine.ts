// Moonshine tiny: an encoder turns sound into states, and a decoder writes one token after another from them.
import { readFile } from 'node:fs/promises';
import { lazy } from '../async/lazy.js';
import { type Tensor, tensorOf } from '../onnx-runtime.js';
import { MODEL_FILES } from './model-files.js';
import { openSpeechModel } from './open-model.js';
import { SAMPLE_RATE } from './samples.js';

/** What the model made of one utterance. */
export interface Reading {
  text: string;
  /** For each token, the closing one included, the logarithm of the probability that the model gave it. */
  logProbabilities: number[];
  /** False when the model went on writing for longer than anyone could have spoken, which means that it looped. */
  ended: boolean;
}

const START_TOKEN = 1;
const END_TOKEN = 2;
/** The shape of an attention cache that holds nothing yet: batch, heads, tokens, width of a head. */
const EMPTY_CACHE = [1, 8, 0, 36];
/** Fast talkers reach about six. */
const MOST_TOKENS_A_SECOND = 8;
const SPARE_TOKENS = 6;
/** A token this far below the best adds nothing to their sum, and most of the 32,768 are. */
const NEGLIGIBLE_LOGIT = 12;

const load = lazy(async () => ({
  encoder: await openSpeechModel(MODEL_FILES.encoder),
  decoder: await openSpeechModel(MODEL_FILES.decoder),
  vocabulary: JSON.parse(await readFile(MODEL_FILES.vocabulary, 'utf8')) as string[],
}));

export async function readUtterance(samples: Float32Array): Promise<Reading> {
  const { encoder, decoder, vocabulary } = await load();
  const encoded = await encoder.run({ input_values: tensorOf('float32', samples, [1, samples.length]) });
  const inputs: Record<string, Tensor<unknown>> = { encoder_hidden_states: encoded.last_hidden_state! };
  const caches = decoder.inputNames.filter((name) => name.startsWith('past_key_values.'));
  for (const name of caches) inputs[name] = tensorOf('float32', new Float32Array(), EMPTY_CACHE);

  const mostTokens = SPARE_TOKENS + (MOST_TOKENS_A_SECOND * samples.length) / SAMPLE_RATE;
  const tokens = [START_TOKEN];
  const logProbabilities: number[] = [];
  while (tokens.at(-1) !== END_TOKEN && tokens.length <= mostTokens) {
    const isFirst = tokens.length === 1;
    inputs.input_ids = tensorOf('int64', BigInt64Array.of(BigInt(tokens.at(-1)!)), [1, 1]);
    inputs.use_cache_branch = tensorOf('bool', Uint8Array.of(isFirst ? 0 : 1), [1]);
    const outputs = await decoder.run(inputs);
    // The caches of the sound are computed in the first step only; those of the text grow with every token.
    for (const name of caches) {
      if (isFirst || name.includes('.decoder.')) inputs[name] = outputs[name.replace('past_key_values', 'present')]!;
    }
    const { token, logProbability } = likeliest(outputs.logits!.data);
    tokens.push(token);
    logProbabilities.push(logProbability);
  }
  const spellings = tokens.filter((token) => token > END_TOKEN).map((token) => vocabulary[token] ?? '');
  return { text: spell(spellings), logProbabilities, ended: tokens.at(-1) === END_TOKEN };
}

function likeliest(logits: Float32Array): { token: number; logProbability: number } {
  let token = 0;
  for (let other = 1; other < logits.length; other++) if (logits[other]! > logits[token]!) token = other;
  const best = logits[token]!;
  let sum = 0;
  for (const logit of logits) if (logit > best - NEGLIGIBLE_LOGIT) sum += Math.exp(logit - best);
  return { token, logProbability: -Math.log(sum) };
}

/** `▁` stands for a space, and a token such as `<0xC3>` for one byte of a character that has no token of its own. */
function spell(spellings: string[]): string {
  const bytes = spellings.map((spelling) => {
    const hex = /^<0x(\w\w)>$/.exec(spelling)?.[1];
    return hex ? Buffer.from(hex, 'hex') : Buffer.from(spelling.replaceAll('▁', ' '));
  });
  return Buffer.concat(bytes).toString().replace(/\s+/g, ' ').trim();
}
