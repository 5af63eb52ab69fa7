import type { ReadResult } from '../../types.js';
import { blocksToMarkdown, flatText, labelled, type Block } from './blocks.js';
import { escapeText, type Span } from './inline.js';

/** Stands for a page-number field until the words around it have been removed with it. A noncharacter. */
export const PAGE_NUMBER = '\ufdd0';

const PAGE_LABEL =
  /(?:\b(?:page|seite|página|pagina|p\.) ?)?(?:- ?)?\ufdd0(?: ?-)?(?: ?(?:of|von|de|sur|di|\/) ?\ufdd0)?/gi;

/** Anything but the frame of an empty table. */
const SUBSTANCE = /[^\s|-]/;

export const WARNINGS = {
  hiddenText: 'Text formatted as hidden was left out.',
  equation: 'An equation stored as a picture was left out.',
  onlyPictures: 'The file holds only pictures, whose content was not read.',
  cutShort: 'The document is cut short; its end may be missing.',
  embeddedObject: 'The content of an embedded object was left out.',
} as const;

export interface Comment {
  author?: string;
  /** As stored: ISO 8601, in the author's own time. */
  date?: string;
  blocks: Block[];
}

export function commentLabel({ author = '', date }: Comment): string {
  const words = ['Comment', author.trim() && `by ${author.trim()}`, date && `(${date})`];
  return escapeText(words.filter(Boolean).join(' ').replace(/\s+/g, ' '));
}

/** Collects what lies outside a document's main flow, and sets it around the body. */
export class Margins {
  readonly warnings = new Set<string>();
  private readonly running = { Header: new Set<string>(), Footer: new Set<string>() };
  private readonly notes: string[] = [];
  private readonly counts = { '': 0, e: 0, c: 0 };

  footnote(blocks: Block[]): Span {
    return this.note('', flatText(blocks));
  }

  endnote(blocks: Block[]): Span {
    return this.note('e', flatText(blocks));
  }

  comment(comment: Comment): Span {
    return this.note('c', `${commentLabel(comment)}: ${flatText(comment.blocks)}`);
  }

  /** Each distinct line is kept once, however many sections repeat it. */
  runningText(place: 'Header' | 'Footer', blocks: Block[]): void {
    for (const source of flatText(blocks).split('\n')) {
      const unnumbered = source.includes(PAGE_NUMBER) ? source.replaceAll('*', '').replace(PAGE_LABEL, '') : source;
      const line = unnumbered.replaceAll('<!-- image -->', '').replace(/\s+/g, ' ').trim();
      if (/[\p{L}\p{N}]/u.test(line)) this.running[place].add(line);
    }
  }

  around(body: Block[]): ReadResult {
    const [header = [], footer = []] = Object.entries(this.running).map(([place, lines]) =>
      labelled(place, [{ kind: 'paragraph', text: [...lines].join('\n') }]),
    );
    const notes = this.notes.map((text): Block => ({ kind: 'paragraph', text }));
    const text = blocksToMarkdown([...header, ...body, ...footer, ...notes]);
    const unmarked = text.replace(/<!-- \w+(?: \d+)? -->/g, '');
    const hasPictures = /<!-- image|\[Image: /.test(text);
    if (hasPictures && !SUBSTANCE.test(unmarked.replace(/\[Image: [^\]]*\]/g, '')))
      this.warnings.add(WARNINGS.onlyPictures);
    return { text: SUBSTANCE.test(unmarked) ? text : '', warnings: [...this.warnings] };
  }

  private note(series: keyof Margins['counts'], text: string): Span {
    const mark = `[^${series}${++this.counts[series]}]`;
    this.notes.push(`${mark}: ${text.replaceAll('\n', '\n    ')}`);
    return { text: mark, markup: true };
  }
}
