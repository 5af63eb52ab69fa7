import { wrap } from './inline.js';

/** Only what would change a line's meaning is escaped, as backslashes in ordinary text mislead a model. */
const BLOCK_MARKER = /^(?=#{1,6} |```[^`]*$|~~~)/gm;

interface Span {
  open: string;
  close: string;
  /** Index of its first piece in the current paragraph. */
  start: number;
  /** Directly follows a span with the same mark. */
  continues: boolean;
}

/** Collects running text and finished blocks in order. Whitespace collapses as it does in a browser. */
export class Flow {
  private readonly blocks: string[] = [];
  private readonly spans: Span[] = [];
  private readonly pieces: string[] = [];
  /** The mark that the last piece ends with, if it is a marked one. */
  private lastMark: string | undefined;

  /** A `\n` in `markdown` is a line break. */
  addInline(markdown: string): void {
    if (!markdown) return;
    this.pieces.push(markdown);
    this.lastMark = undefined;
  }

  /** Puts marks around what `addContent` adds, anew in each paragraph, since Markdown's cannot cross one. */
  addMarked([open, close]: [string, string], addContent: () => void): void {
    this.spans.push({ open, close, start: this.pieces.length, continues: open === close && this.lastMark === open });
    addContent();
    this.closeSpan(this.spans.pop()!);
  }

  addBlock(markdown: string): void {
    this.endParagraph();
    if (markdown) this.blocks.push(markdown);
  }

  endParagraph(): void {
    if (this.pieces.length === 0) return;
    for (const span of this.spans.toReversed()) {
      this.closeSpan(span);
      span.start = 0;
    }
    const paragraph = this.pieces
      .splice(0)
      .join('')
      .replace(/ {2,}/g, ' ')
      .replace(/ ?\n ?/g, '\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim();
    if (paragraph) this.blocks.push(paragraph.replace(BLOCK_MARKER, '\\'));
  }

  finish(): string[] {
    this.endParagraph();
    return this.blocks;
  }

  private closeSpan({ open, close, start, continues }: Span): void {
    let marked = wrap(this.pieces.splice(start).join(''), open, close);
    // Editors split a bold word into runs, and `**Wo****rd**` would no longer be one word.
    const previous = this.pieces.at(-1);
    if (continues && marked.startsWith(open) && previous?.endsWith(close)) {
      this.pieces[this.pieces.length - 1] = previous.slice(0, -close.length);
      marked = marked.slice(open.length);
    }
    this.addInline(marked);
    if (marked) this.lastMark = close;
  }
}
