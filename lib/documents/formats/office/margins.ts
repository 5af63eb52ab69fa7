import {
  asFurniture,
  flatten,
  GAP,
  inlinesOf,
  labelled,
  noteMark,
  oneLine,
  paragraph,
  plainText,
  spansOf,
  type Block,
  type Span,
} from '../../model/index.js';
import type { BlockResult, ConvertOptions } from '../../types.js';
import { joinCodeLines } from './paragraphs.js';

/** Stands for a page-number field until the words around it have been removed with it. A noncharacter. */
export const PAGE_NUMBER = '\ufdd0';

const PAGE_LABEL =
  /(?:\b(?:page|seite|página|pagina|p\.) ?)?(?:- ?)?\ufdd0(?: ?-)?(?: ?(?:of|von|de|sur|di|\/) ?\ufdd0)?/gi;

export const WARNINGS = {
  hiddenText: 'Text formatted as hidden was left out.',
  equation: 'An equation stored as a picture was left out.',
  onlyPictures: 'The file holds only pictures, whose content was not read.',
  emptyField: 'A field with no stored result was left out; Word fills it in when it opens the file.',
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
  return oneLine(words.filter(Boolean).join(' '));
}

function linesOf(spans: Span[]): Span[][] {
  const lines: Span[][] = [[]];
  for (const span of spans) {
    const [first = '', ...others] = span.kind ? [span.text] : span.text.split('\n');
    lines.at(-1)!.push({ ...span, text: first });
    for (const text of others) lines.push([{ ...span, text }]);
  }
  return lines;
}

/** A line of a header or footer without its page number, its bare pictures and the tabs that spread it out. */
function runningLine(source: Span[]): Span[] {
  const shown = source.filter(({ kind, text }) => kind !== 'picture' || text);
  const labels = [
    ...shown
      .map(({ text }) => text)
      .join('')
      .matchAll(PAGE_LABEL),
  ];
  const isInLabel = (at: number): boolean =>
    labels.some(({ index, 0: label }) => at >= index && at < index + label.length);
  let end = 0;
  return shown.flatMap((span) => {
    const start = end;
    end += span.text.length;
    if (span.kind) return span;
    const kept =
      labels.length > 0
        ? span.text.replace(/[^]/g, (unit, at: number) => (isInLabel(start + at) ? '' : unit))
        : span.text;
    const words = oneLine(kept);
    const [before, after] = [/^\s/.test(kept), /\s/.test(kept.slice(-1))].map((isSpaced) =>
      isSpaced ? [{ ...span, ...GAP }] : [],
    );
    return [...before!, { ...span, text: words }, ...after!];
  });
}

/** What a body holds at most: text, or only pictures. */
function substanceOf(blocks: Block[]): 'text' | 'pictures' | undefined {
  let found: 'pictures' | undefined;
  for (const inline of inlinesOf(blocks)) {
    if (/[^\s|-]/.test(plainText(inline))) return 'text';
    if (spansOf(inline).some(({ kind }) => kind === 'picture')) found = 'pictures';
  }
  return found;
}

/** Placeholders alone would pass for content, so they stay only if they describe their pictures or link to them. */
export function withoutBarePictures(result: BlockResult, { pictures }: ConvertOptions): BlockResult {
  if (pictures === 'link' || !result.warnings?.includes(WARNINGS.onlyPictures)) return result;
  const saysSomething = ({ kind, text, picture }: Span): boolean => kind === 'picture' && Boolean(text || picture?.url);
  return [...inlinesOf(result.blocks)].flatMap(spansOf).some(saysSomething) ? result : { ...result, blocks: [] };
}

/** Collects what lies outside a document's main flow, and sets it around the body. */
export class Margins {
  readonly warnings = new Set<string>();
  private readonly running = { Header: new Map<string, Span[]>(), Footer: new Map<string, Span[]>() };
  private readonly notes: Block[] = [];
  private readonly counts = { '': 0, e: 0, c: 0 };

  footnote(blocks: Block[]): Span {
    return this.note('', flatten(blocks));
  }

  endnote(blocks: Block[]): Span {
    return this.note('e', flatten(blocks));
  }

  comment(comment: Comment): Span {
    return this.note('c', [{ text: `${commentLabel(comment)}:` }, GAP, ...flatten(comment.blocks)]);
  }

  /** Each distinct line is kept once, however many sections repeat it. */
  runningText(place: 'Header' | 'Footer', blocks: Block[]): void {
    for (const line of linesOf(flatten(blocks)).map(runningLine)) {
      const words = oneLine(line.map(({ text }) => text).join(''));
      if (/[\p{L}\p{N}]/u.test(words) && !this.running[place].has(words)) this.running[place].set(words, line);
    }
  }

  around(body: Block[]): BlockResult {
    const [header = [], footer = []] = Object.entries(this.running).map(([place, lines]) =>
      asFurniture(labelled(place, [...lines.values()].flatMap(paragraph))),
    );
    const blocks = [...header, ...joinCodeLines(body), ...footer, ...this.notes];
    const substance = substanceOf(blocks);
    if (substance === 'pictures') this.warnings.add(WARNINGS.onlyPictures);
    return { blocks: substance ? blocks : [], warnings: [...this.warnings] };
  }

  private note(series: keyof Margins['counts'], content: Span[]): Span {
    const name = `${series}${++this.counts[series]}`;
    this.notes.push({ type: 'footnote', name, content });
    return noteMark(name);
  }
}
