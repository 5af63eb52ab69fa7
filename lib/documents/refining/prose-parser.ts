/** Lines that Markdown gives a meaning: indented, headings, tables, quotes, lists, rules, markup, notes, formulas. */
const STRUCTURE = /^(?:\s|#{1,6} |[|><]|[-*+•] |\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)] |[-=*_]{3}|\$\$|!\[|\[[^\]]*\]:)/;
/** Source code and delimited data that stand outside a fence. */
const CODE_OR_DATA = /[{}\t|=]|\w\((?!s\))|\w[,;]["A-Za-z]|[A-Za-z"][,;]\w|^[\d.,;:/-]+$|^(?:import|from \S+ import) /;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const CLOSED = /[.!?:…。！？：؟۔।]["'”’»)\]」』）]{0,3}$/;
export const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}，、ー]$/u;
/** Wary of abbreviations, as cutting a sentence in two could drop a half that another sentence shares. */
const SENTENCE_END =
  /(?:\.(?<= \p{Ll}{3,30}\.)(?<! (?:approx|incl|resp|etc|bzw|vgl)\.)|[!?]) +(?=\p{Lu})|[؟۔।] +|[。！？](?![。！？」』）”])/gu;
/** A line this long that stops in mid-sentence was ended by the margin and not by its writer. */
const WRAPPED_LINE = 50;
/** A longer paragraph or line is handled in parts, so that memory and the length of one step stay bounded. */
export const PIECE_CHARACTERS = 64 * 1024;

/** A paragraph of prose as the sentences of each line, with the whitespace that it ended in. */
export interface Prose {
  lines: string[][];
  end: string;
}

/** A string is text that stays as it is. */
export type Passage = string | Prose;

/** What stands for the line break between two lines of prose. A hyphen stays, as it may be part of the word. */
function joint(line: string, next: string): string {
  if (CLOSED.test(line.slice(-4)) || /^[\w -]{1,30}: /.test(next)) return '\n';
  if (/\p{L}-$/u.test(line.slice(-2))) return '';
  if (UNSPACED_SCRIPT.test(line.slice(-2))) return line.length * 2 >= WRAPPED_LINE ? '' : '\n';
  return /^\p{Ll}/u.test(next) || line.length >= WRAPPED_LINE ? ' ' : '\n';
}

function sentencesOf(line: string): string[] {
  const sentences: string[] = [];
  let start = 0;
  for (SENTENCE_END.lastIndex = 0; SENTENCE_END.test(line); start = SENTENCE_END.lastIndex) {
    sentences.push(line.slice(start, SENTENCE_END.lastIndex));
  }
  sentences.push(line.slice(start));
  return sentences;
}

function toProse(paragraph: string[]): Prose {
  const lines = paragraph.map((line) => line.trimEnd());
  const joined = lines.map((line, index) => (index ? joint(lines[index - 1]!, line) : '') + line).join('');
  const end = /\r?\n$/.exec(paragraph.at(-1)!.slice(-2))?.[0] ?? '';
  return { lines: joined.split('\n').map(sentencesOf), end };
}

/** Sorts text that arrives in pieces into paragraphs of prose and everything else. */
export class ProseParser {
  private readonly passages: Passage[] = [];
  private readonly paragraph: string[] = [];
  private paragraphLength = 0;
  /** A line of the current paragraph is structure, code or data, so all of it stays as it is. */
  private isVerbatim = false;
  private fence: string | undefined;
  private unfinishedLine = '';

  /** The passages that `piece` completes. */
  add(piece: string): Passage[] {
    const text = this.unfinishedLine + piece;
    let start = 0;
    for (let end; (end = text.indexOf('\n', start) + 1); start = end) this.addLine(text.slice(start, end));
    this.unfinishedLine = text.slice(start);
    if (this.unfinishedLine.length > PIECE_CHARACTERS) this.cutLongLine();
    return this.passages.splice(0);
  }

  end(): Passage[] {
    if (this.unfinishedLine) this.addLine(this.unfinishedLine);
    this.flush();
    return this.passages.splice(0);
  }

  private addLine(line: string): void {
    const marks = FENCE.exec(line)?.[1];
    const content = line.trimEnd();
    if (!this.fence && !marks && content && !/^#{1,6} /.test(line)) return this.continueParagraph(line, content);
    this.flush();
    this.isVerbatim = false;
    this.passages.push(line);
    if (!this.fence) this.fence = marks;
    else if (marks?.startsWith(this.fence) && content.trim() === marks) this.fence = undefined;
  }

  private continueParagraph(line: string, content: string): void {
    this.isVerbatim ||= STRUCTURE.test(content) || CODE_OR_DATA.test(content);
    this.paragraph.push(line);
    this.paragraphLength += line.length;
    if (this.paragraphLength < PIECE_CHARACTERS) return;
    if (CLOSED.test(content.slice(-4)) || this.paragraphLength > 2 * PIECE_CHARACTERS) this.flush();
  }

  /** Hands on all but the last sentence. A line this long with no sentence in it is data. */
  private cutLongLine(): void {
    const line = this.unfinishedLine;
    const lastSentence = sentencesOf(line).at(-1)!;
    this.isVerbatim ||= lastSentence === line || STRUCTURE.test(line) || CODE_OR_DATA.test(line);
    // The last character waits, so that the line's end is not taken for a blank line.
    const cut = line.length - (this.isVerbatim || this.fence ? 1 : lastSentence.length);
    const start = line.slice(0, cut);
    this.unfinishedLine = line.slice(cut);
    if (this.fence) return void this.passages.push(start);
    this.paragraph.push(start);
    this.flush(start.slice(start.trimEnd().length));
  }

  private flush(end?: string): void {
    if (this.paragraph.length === 0) return;
    const lines = this.paragraph.splice(0);
    this.paragraphLength = 0;
    if (this.isVerbatim) return void this.passages.push(lines.join(''));
    const prose = toProse(lines);
    this.passages.push(end === undefined ? prose : { ...prose, end });
  }
}
