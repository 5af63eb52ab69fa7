import { type Run, widthOf } from './page.js';

/** The part of an upright run between two of its characters, placed as if all were equally wide. */
export function sliceOf(run: Run, from: number, to: number): Run {
  const pitch = widthOf(run) / run.text.length;
  const [left, right] = [run.left + from * pitch, run.left + to * pitch];
  return { ...run, text: run.text.slice(from, to), left, right, spaces: undefined, parts: undefined };
}

/** The words of an upright run or fragment, from left to right, each with its own box. */
export function wordsOf(run: Run): Run[] {
  if (run.parts) return run.parts.flatMap(wordsOf);
  const { text, spaces, left, right, size } = run;
  if (!text.includes(' ')) return [run];
  const words = text.split(' ');
  if (spaces?.length !== 2 * (words.length - 1))
    return [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => sliceOf(run, index, index + word.length));
  return words.map((word, index) => ({
    ...run,
    text: word,
    left: left + size * (spaces[2 * index - 1] ?? 0),
    right: index < words.length - 1 ? left + size * (spaces[2 * index] ?? 0) : right,
    spaces: undefined,
  }));
}
