import type { ServiceError } from '../errors.js';

/** One entry's text, or why there is none. The text stays in pieces, as it may be too long to copy in one go. */
export interface EntryText {
  filename: string;
  pieces: string[];
  /** Longer than any run of backticks in the text, so that the text cannot close it. */
  fence: string;
  warnings: string[];
  failure?: ServiceError;
}

export async function collectText(
  source: AsyncIterable<string> | string[],
): Promise<Pick<EntryText, 'pieces' | 'fence'>> {
  const pieces: string[] = [];
  let [longest, carried] = [2, 0];
  for await (const piece of source) {
    if (!piece) continue;
    pieces.push(piece);
    let atEnd = 0;
    for (const { 0: run, index } of piece.matchAll(/`+/g)) {
      const length = run.length + (index === 0 ? carried : 0);
      longest = Math.max(longest, length);
      if (index + run.length === piece.length) atEnd = length;
    }
    carried = atEnd;
  }
  return { pieces, fence: '`'.repeat(longest + 1) };
}

/** A file's place in the stream. What went wrong follows its fence, where it cannot be mistaken for the text. */
export function renderText({ filename, pieces, fence, warnings, failure }: EntryText): string[] {
  const notes = failure
    ? [`could not be read: ${failure.message}`]
    : warnings.map((warning) => `has a warning: ${warning}`);
  const lines = notes.map((note) => `${`[${filename} ${note}]`.replace(/\s+/g, ' ')}\n`);
  if (failure) return [...lines, '\n'];
  const lineEnd = pieces.at(-1)?.endsWith('\n') ? '' : '\n';
  return [`${fence}${filename.replace(/[`\r\n]/g, '_')}\n`, ...pieces, `${lineEnd}${fence}\n`, ...lines, '\n'];
}

export function lengthOf(pieces: string[]): number {
  return pieces.reduce((length, piece) => length + piece.length, 0);
}
