import { paragraph, textSpan, type Block, type Span } from '../../model/index.js';
import { PAGE_NUMBER, type Comment } from '../office/margins.js';
import { paragraphBlocks } from '../office/paragraphs.js';
import { firstWhere } from '../sheets/row.js';
import { isFirstVisit, type IworkDocument } from './document.js';
import { TYPE, type Stored } from './object-store.js';
import type { Message } from './protobuf.js';
import { listLabel, textStyle, type TextStyle } from './styles.js';

/** A text is one string, with tables that say what holds from each position on. */
// prettier-ignore
const STORAGE = {
  text: 3, paragraphStyles: 5, listLevels: 6, listStyles: 7, characterStyles: 8, attachments: 9, fields: 11,
  listStarts: 14, footnotes: 16, deletions: 22, comments: 23, overlappingComments: 25,
};
const ENTRY = { position: 1, value: 2 };
const COMMENT = { text: 1, author: 3, replies: 4 };
const KIND = { field: 1, margin: 1 };
const DEEPEST_LEVEL = 8;
const LINK_ADDRESS = 2;
const FOOTNOTE_TEXT = 2;
/** A paragraph also ends at a section, page or column break. */
// eslint-disable-next-line no-control-regex
const PARAGRAPH = /[^\n\r\u2029\x04\x05\f]+/g;
/** These hold the place of an attachment or a footnote's mark. */
// eslint-disable-next-line no-control-regex
const PLACEHOLDER = /[\ufffc\x0e]/g;

class AttributeTable {
  readonly entries: { position: number; entry: Message }[];

  constructor(storage: Message, field: number, keep: (entry: Message) => boolean = () => true) {
    const entries = storage.message(field)?.messages(1).filter(keep) ?? [];
    this.entries = entries.map((entry) => ({ position: entry.number(ENTRY.position) ?? 0, entry }));
  }

  /** The entry that holds at a position. */
  at(position: number): Message | undefined {
    return this.entries[firstWhere(this.entries, (one) => one.position > position) - 1]?.entry;
  }

  startingIn(start: number, end: number): AttributeTable['entries'] {
    const from = (limit: number): number => firstWhere(this.entries, ({ position }) => position >= limit);
    return this.entries.slice(from(start), from(end));
  }
}

/** A comment and its replies. */
export function commentsOf(document: IworkDocument, stored: Stored | undefined): Comment[] {
  if (!isFirstVisit(document, stored)) return [];
  const { store } = document;
  const author = store.follow(stored.message, COMMENT.author)?.message.string(1);
  const replies = store.followAll(stored.message, COMMENT.replies).flatMap((reply) => commentsOf(document, reply));
  return [{ author, blocks: paragraph(stored.message.string(COMMENT.text) ?? '') }, ...replies];
}

/** Reads one text into paragraphs, as if all tracked changes were accepted. */
class TextReader {
  private readonly text: string;
  private readonly isMargin: boolean;
  private readonly tables: Record<Exclude<keyof typeof STORAGE, 'text'>, AttributeTable>;
  private readonly styles = new Map<number | undefined, TextStyle>();
  private readonly counts: number[] = [];

  constructor(
    private readonly document: IworkDocument,
    storage: Message,
  ) {
    const { text, ...tables } = STORAGE;
    this.text = storage.buffers(text).join('');
    this.isMargin = storage.number(KIND.field) === KIND.margin;
    // Among paragraph and list styles, an entry with no style means the same as the one before.
    const carriesOn = [STORAGE.paragraphStyles, STORAGE.listStyles];
    const tableOf = (field: number): AttributeTable =>
      new AttributeTable(storage, field, (entry) => !carriesOn.includes(field) || entry.has(ENTRY.value));
    this.tables = Object.fromEntries(
      Object.entries(tables).map(([name, field]) => [name, tableOf(field)]),
    ) as typeof this.tables;
  }

  blocks(): Block[] {
    const blocks = Array.from(this.text.matchAll(PARAGRAPH), ({ 0: line, index }) =>
      this.paragraph(index, index + line.length),
    );
    const { store, margins } = this.document;
    const highlights = this.tables.overlappingComments.entries.map(({ entry }) => store.follow(entry, ENTRY.value));
    const comments = highlights.flatMap((highlight) => commentsOf(this.document, store.follow(highlight?.message, 1)));
    return [...blocks.flat(), ...paragraph(comments.map((comment) => margins.comment(comment)))];
  }

  private objectAt(table: keyof TextReader['tables'], position: number): Stored | undefined {
    return this.document.store.follow(this.tables[table].at(position), ENTRY.value);
  }

  private styleAt(table: 'paragraphStyles' | 'characterStyles', position: number): TextStyle {
    const style = this.objectAt(table, position);
    if (!this.styles.has(style?.id)) this.styles.set(style?.id, textStyle(this.document.store, style));
    return this.styles.get(style?.id)!;
  }

  private paragraph(start: number, end: number): Block[] {
    const style = this.styleAt('paragraphStyles', start);
    const { characterStyles, attachments, fields, footnotes, deletions, comments } = this.tables;
    const changes = [characterStyles, attachments, fields, footnotes, deletions, comments].flatMap((table) =>
      table.startingIn(start, end),
    );
    const cuts = [...new Set([start, ...changes.map(({ position }) => position)])].sort((a, b) => a - b);
    const [spans, anchored]: [Span[], Block[]] = [[], []];
    cuts.forEach((from, index) => {
      if (this.objectAt('deletions', from)) return;
      this.addObjects(from, spans, anchored);
      const own = this.styleAt('characterStyles', from);
      const field = this.objectAt('fields', from);
      const link = field?.type === TYPE.link ? field.message.string(LINK_ADDRESS) : undefined;
      const text = this.text
        .slice(from, cuts[index + 1] ?? end)
        .replace(PLACEHOLDER, '')
        .replaceAll('\u2028', '\n');
      spans.push(textSpan(text, { ...style.marks, ...own.marks, link }, own.font ?? style.font));
      const highlight = comments.startingIn(from, from + 1).length > 0 ? this.objectAt('comments', from) : undefined;
      const made = commentsOf(this.document, this.document.store.follow(highlight?.message, 1));
      spans.push(...made.map((comment) => this.document.margins.comment(comment)));
    });
    return [...paragraphBlocks(spans, { heading: style.heading, list: this.listAt(start) }), ...anchored];
  }

  /** Adds what is anchored at a position: a footnote's mark, a page number, or a table, picture or text box. */
  private addObjects(position: number, spans: Span[], anchored: Block[]): void {
    const { document } = this;
    const { attachments, footnotes } = this.tables;
    for (const { entry } of [attachments, footnotes].flatMap((table) => table.startingIn(position, position + 1))) {
      const object = document.store.follow(entry, ENTRY.value);
      if (object?.type === TYPE.footnoteMark) {
        spans.push(
          document.margins.footnote(document.textBlocks(document.store.follow(object.message, FOOTNOTE_TEXT))),
        );
      } else if (object?.type === TYPE.drawableAttachment) {
        anchored.push(...document.drawableBlocks(document.store.follow(object.message, 1)));
      } else if (object?.type === TYPE.pageNumber && this.isMargin) spans.push({ text: PAGE_NUMBER });
    }
  }

  private listAt(start: number): { level: number; label: string; bullet?: string } | undefined {
    const level = Math.min(this.tables.listLevels.at(start)?.number(ENTRY.value) ?? 0, DEEPEST_LEVEL);
    const restart = this.tables.listStarts.startingIn(start, start + 1)[0]?.entry.number(ENTRY.value);
    const count = restart || (this.counts[level] ?? 0) + 1;
    const label = listLabel(this.document.store, this.objectAt('listStyles', start), level, count);
    if (label) this.counts.length = level + 1;
    if (label?.label) this.counts[level] = count;
    return label && { ...label, level };
  }
}

export function textBlocks(document: IworkDocument, storage: Stored | undefined): Block[] {
  return isFirstVisit(document, storage) ? new TextReader(document, storage.message).blocks() : [];
}
