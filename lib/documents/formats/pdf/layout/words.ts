import { type Run, runLike, widthOf } from './page.js';

/** The part of an upright run between two of its characters, placed as if all were equally wide. */
export function sliceOf(run: Run, from: number, to: number): Run {
  const pitch = widthOf(run) / run.text.length;
  const [left, right] = [run.left + from * pitch, run.left + to * pitch];
  return runLike(run, run.text.slice(from, to), left, right);
}

/** For text from OCR, which does not say where its spaces are. A space is half as wide as the mean letter. */
function estimatedWordsOf(run: Run): Run[] {
  const spread = run.monospace ? 0 : widthOf(run) / run.text.length / 4;
  return [...run.text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
    const { left, right } = sliceOf(run, index, index + word.length);
    return runLike(run, word, Math.max(run.left, left - spread), Math.min(run.right, right + spread));
  });
}

/** The words of an upright run or fragment, from left to right, each with its own box. */
export function wordsOf(run: Run): Run[] {
  if (run.parts) return run.parts.flatMap(wordsOf);
  const { text, spaces, left, right, size } = run;
  if (!text.includes(' ')) return [run];
  const words = text.split(' ');
  if (spaces?.length !== 2 * (words.length - 1)) return estimatedWordsOf(run);
  const edgeAt = (index: number, otherwise: number): number =>
    spaces[index] === undefined ? otherwise : left + size * spaces[index];
  return words.map((word, index) => runLike(run, word, edgeAt(2 * index - 1, left), edgeAt(2 * index, right)));
}
