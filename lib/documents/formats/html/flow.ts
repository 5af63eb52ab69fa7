import { isBlank, LINE_BREAK, type Block, type Inline, type Marks, type Span } from '../../model/index.js';

export const NO_MARKS: Marks = {};

const OPENING = /[\s([{“‘«/$€£¥]/;
const CLOSING = /^[\s)\]}”’»/%:;!?]|^[.,](?!\d)/;
const ENDS_WORD = /[\p{L}\p{N}]/u;
const BEGINS_VALUE = /^[\p{Lu}\p{N}\p{Sc}]/u;

/** How sure it is that two neighbours are apart on screen. A `likely` gap only parts words and numbers. */
export type Gap = 'certain' | 'spaced' | 'likely';

/** Spelled out, as spreading the marks takes several times as long. */
function markedSpan(text: string, { bold, italic, strike, code, script, link }: Marks): Span {
  return { text, bold, italic, strike, code, script, link };
}

/** A list that has been pushed to keeps room for sixteen more, and most cells hold one block of one span. */
function appended<T>(list: T[], value: T): T[] {
  if (list.length === 0) return [value];
  list.push(value);
  return list;
}

/** Collects running text and finished blocks in order. Whitespace collapses as it does in a browser. */
export class Flow {
  blocks: Block[] = [];
  /** All the text so far, and how much of it is in links. */
  characters = 0;
  linkCharacters = 0;
  private spans: Span[] = [];
  private lastMarks: Marks | undefined;
  private lastCharacter = '\n';
  private gap: Gap | undefined;

  /** `text` has single spaces and no line breaks. */
  addText(text: string, marks: Marks): void {
    if (text[0] === ' ' && (this.lastCharacter === ' ' || this.lastCharacter === '\n')) text = text.slice(1);
    if (!text) return;
    this.closeGap(text, marks);
    if (marks === this.lastMarks) this.spans.at(-1)!.text += text;
    else this.push(marks === NO_MARKS ? { text } : markedSpan(text, marks));
    this.lastMarks = marks;
    this.lastCharacter = text[text.length - 1]!;
    this.count(text.length, marks.link ? text.length : 0);
  }

  /** A picture or a formula. */
  addObject(span: Span, marks: Marks): void {
    this.closeGap('0', marks);
    this.push({ ...marks, ...span });
    this.lastMarks = undefined;
    this.lastCharacter = '\ufffc';
  }

  addGap(gap: Gap): void {
    if (!this.gap || gap === 'certain' || this.gap === 'likely') this.gap = gap;
  }

  /** A second break in a row leaves an empty line, which ends the paragraph. */
  addBreak(): void {
    if (this.lastCharacter === '\n') return this.endParagraph();
    this.push(LINE_BREAK);
    this.lastMarks = undefined;
    this.lastCharacter = '\n';
  }

  addBlocks(blocks: Block[]): void {
    this.endParagraph();
    for (const block of blocks) this.blocks = appended(this.blocks, block);
  }

  count(characters: number, linkCharacters: number): void {
    this.characters += characters;
    this.linkCharacters += linkCharacters;
  }

  endParagraph(): void {
    if (this.spans.length === 0) return;
    const isPlain = this.spans.length === 1 && this.lastMarks === NO_MARKS;
    const content: Inline = isPlain ? this.spans[0]!.text : this.spans;
    if (!isBlank(content)) this.blocks = appended(this.blocks, { type: 'paragraph', content });
    this.spans = [];
    this.lastMarks = undefined;
    this.lastCharacter = '\n';
  }

  finish(): Block[] {
    this.endParagraph();
    return this.blocks;
  }

  private push(span: Span): void {
    this.spans = appended(this.spans, span);
  }

  private closeGap(next: string, marks: Marks): void {
    const { gap, lastCharacter: last } = this;
    if (!gap) return;
    this.gap = undefined;
    if (last === ' ' || last === '\n' || next[0] === ' ') return;
    if (gap === 'spaced' && (OPENING.test(last) || CLOSING.test(next))) return;
    if (gap === 'likely' && !(ENDS_WORD.test(last) && BEGINS_VALUE.test(next))) return;
    // The space takes the marks only where they run on across it.
    if (marks === this.lastMarks) return void (this.spans.at(-1)!.text += ' ');
    const link = marks.link === this.spans.at(-1)?.link ? marks.link : undefined;
    this.push({ text: ' ', link });
    this.lastMarks = undefined;
  }
}
