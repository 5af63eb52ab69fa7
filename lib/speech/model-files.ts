import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const pathOf = (name: string): string => fileURLToPath(new URL(`../../models/speech/${name}`, import.meta.url));

/** The build puts them in `dist/models/speech`; see scripts/fetch-speech-models.js. */
export const MODEL_FILES = {
  detector: pathOf('detector.onnx'),
  encoder: pathOf('encoder.onnx'),
  decoder: pathOf('decoder.onnx'),
  vocabulary: pathOf('vocabulary.json'),
};

/** What this installation lacks for the built-in transcriber, and the cure. Loads nothing. */
export function whyNoBuiltinSpeech(): string | undefined {
  if (!Object.values(MODEL_FILES).every((path) => existsSync(path))) {
    return 'its model files are missing: run `npm run build` where the npm registry can be reached';
  }
  try {
    createRequire(import.meta.url).resolve('onnxruntime-node');
    return undefined;
  } catch {
    return 'the optional package onnxruntime-node is missing: install again with `--ignore-scripts`';
  }
}
