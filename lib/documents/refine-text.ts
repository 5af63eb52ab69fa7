/** Lines that Markdown gives a meaning: indented, headings, tables, quotes, lists, rules, markup, notes, formulas. */
const STRUCTURE = /^(?:\s|#{1,6} |[|><]|[-*+•] |\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)] |[-=*_]{3}|\$\$|!\[|\[[^\]]*\]:)/;
/** Source code and delimited data that stand outside a fence. */
const CODE_OR_DATA = /[{}\t|=]|\w\((?!s\))|\w[,;]["A-Za-z]|[A-Za-z"][,;]\w|^[\d.,;:/-]+$|^(?:import|from \S+ import) /;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const CLOSED = /[.!?:…。！？：؟۔।]["'”’»)\]」』）]{0,3}$/;
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}，、ー]$/u;
/** Wary of abbreviations, as cutting a sentence in two could drop a half that another sentence shares. */
const SENTENCE_END =
  /(?:\.(?<= \p{Ll}{3,30}\.)(?<! (?:approx|incl|resp|etc|bzw|vgl)\.)|[!?]) +(?=\p{Lu})|[؟۔।] +|[。！？](?![。！？」』）”])/gu;
/** A line this long that stops in mid-sentence was ended by the margin and not by its writer. */
const WRAPPED_LINE = 50;
/** Short sentences repeat for good reasons ("Not applicable."), so the shorter one is, the more repeats it takes. */
const BOILERPLATE = [
  { characters: 40, occurrences: 2 },
  { characters: 16, occurrences: 3 },
] as const;

/** Text that stays as it is, or a paragraph of prose as the sentences of each line, with the line end it had. */
type Block = string | { lines: string[][]; end: string };

/** What stands for the line break between two lines of prose. A hyphen stays, as it may be part of the word. */
function joint(line: string, next: string): string {
  if (CLOSED.test(line.slice(-4)) || /^[\w -]{1,30}: /.test(next)) return '\n';
  if (/\p{L}-$/u.test(line.slice(-2))) return '';
  if (UNSPACED_SCRIPT.test(line.slice(-2))) return line.length * 2 >= WRAPPED_LINE ? '' : '\n';
  return /^\p{Ll}/u.test(next) || line.length >= WRAPPED_LINE ? ' ' : '\n';
}

function sentencesOf(line: string): string[] {
  const starts = [0, ...Array.from(line.matchAll(SENTENCE_END), (match) => match.index + match[0].length)];
  return starts.map((start, index) => line.slice(start, starts[index + 1]));
}

function toBlock(paragraph: string[]): Block {
  const lines = paragraph.map((line) => line.trimEnd());
  if (lines.some((line) => STRUCTURE.test(line) || CODE_OR_DATA.test(line))) return paragraph.join('');
  const joined = lines.map((line, index) => (index ? joint(lines[index - 1]!, line) : '') + line).join('');
  return { lines: joined.split('\n').map(sentencesOf), end: /\r?\n$/.exec(paragraph.at(-1)!)?.[0] ?? '' };
}

function blocksOf(text: string): Block[] {
  const blocks: Block[] = [];
  const paragraph: string[] = [];
  let fence: string | undefined;
  for (const [line] of text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    const marks = FENCE.exec(line)?.[1];
    if (!fence && !marks && line.trim() && !/^#{1,6} /.test(line)) {
      paragraph.push(line);
      continue;
    }
    if (paragraph.length) blocks.push(toBlock(paragraph.splice(0)));
    blocks.push(line);
    if (!fence) fence = marks;
    else if (marks?.startsWith(fence) && line.trim() === marks) fence = undefined;
  }
  return paragraph.length ? [...blocks, toBlock(paragraph)] : blocks;
}

/** Answers, for each sentence in turn, whether it stays: the first of any repeats always does. */
function sentenceFilter(blocks: Block[]): (sentence: string) => boolean {
  const counts = new Map<string, number>();
  for (const sentence of blocks.flatMap((block) => (typeof block === 'string' ? [] : block.lines.flat()))) {
    const key = sentence.trim();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const seen = new Set<string>();
  return (sentence) => {
    const key = sentence.trim();
    if (seen.has(key)) return false;
    const length = UNSPACED_SCRIPT.test(key.slice(0, 1)) ? key.length * 2 : key.length;
    const count = counts.get(key)!;
    if (BOILERPLATE.some(({ characters, occurrences }) => length >= characters && count >= occurrences)) seen.add(key);
    return true;
  };
}

/** Rejoins broken lines of prose and drops the repeats of boilerplate. Tables, lists, headings and code stay as they are. */
export function refineText(text: string): string {
  const blocks = blocksOf(text);
  const stays = sentenceFilter(blocks);
  const pieces: string[] = [];
  let dropped = false;
  for (const block of blocks) {
    if (typeof block === 'string') {
      // The blank line after a paragraph goes with it.
      if (!dropped || block.trim()) pieces.push(block);
      dropped = false;
      continue;
    }
    const lines = block.lines.map((sentences) => sentences.filter(stays).join('').trimEnd()).filter(Boolean);
    dropped = lines.length === 0;
    if (!dropped) pieces.push(lines.join(block.end || '\n') + block.end);
  }
  return pieces.join('');
}
