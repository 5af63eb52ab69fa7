import { type Run, runLike, widthOf } from './page.js';

/** The part of an upright run between two of its characters, placed as if all were equally wide. */
export function sliceOf(run: Run, from: number, to: number): Run {
  const pitch = widthOf(run) / run.text.length;
  const [left, right] = [run.left + from * pitch, run.left + to * pitch];
  return runLike(run, run.text.slice(from, to), left, right);
}

/** The words of an upright run or fragment, from left to right, each with its own box. */
export function wordsOf(run: Run): Run[] {
  if (run.parts) return run.parts.flatMap(wordsOf);
  const { text, spaces, left, right, size } = run;
  if (!text.includes(' ')) return [run];
  const words = text.split(' ');
  if (spaces?.length !== 2 * (words.length - 1))
    return [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => sliceOf(run, index, index + word.length));
  const edgeAt = (index: number, otherwise: number): number =>
    spaces[index] === undefined ? otherwise : left + size * spaces[index];
  return words.map((word, index) => runLike(run, word, edgeAt(2 * index - 1, left), edgeAt(2 * index, right)));
}
