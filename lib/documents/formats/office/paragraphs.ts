import {
  heading,
  isBlank,
  item,
  paragraph,
  plainText,
  quote,
  webAddress,
  type Block,
  type Marks,
  type Span,
} from '../../model/index.js';

export interface ParagraphRole {
  /** From 1. */
  heading?: number;
  /** The level counts from 0; the label is the number as displayed, or empty for a bullet. */
  list?: { level: number; label: string; bullet?: string };
  quote?: boolean;
  code?: boolean;
}

export interface OfficeSpan extends Span {
  /** Set when the text is moved up or down without being called a superscript or subscript. */
  shifted?: Marks['script'];
}

/** An exponent, an index or a note's mark is no longer than this; a longer run was moved only to line it up. */
const LONGEST_SHIFTED = 24;

/** A whole line that is moved is raised above nothing. */
function withShiftsAsScripts(spans: OfficeSpan[]): Span[] {
  if (spans.every(({ shifted, text }) => shifted || !text.trim())) return spans;
  const resolved: Span[] = [];
  for (let from = 0, to = 1; from < spans.length; from = to++) {
    const { shifted } = spans[from]!;
    while (to < spans.length && spans[to]!.shifted === shifted) to++;
    const run = spans.slice(from, to);
    const isScript = shifted && plainText(run).length <= LONGEST_SHIFTED;
    for (const span of run) resolved.push(isScript ? { ...span, script: span.script ?? shifted } : span);
  }
  return resolved;
}

const hasLocalLink = ({ link }: Span): boolean => link !== undefined && !webAddress(link);
/** A code block could show none of these. */
const isMoreThanCode = ({ kind, strike, script }: Span): boolean => Boolean(kind || strike || script);

/** One paragraph of a Word file, a slide or a text box, as what its style makes it. */
export function paragraphBlocks(source: OfficeSpan[], role: ParagraphRole = {}): Block[] {
  let spans: Span[] = source.some(({ shifted }) => shifted) ? withShiftsAsScripts(source) : source;
  if (spans.some(hasLocalLink)) spans = spans.map((span) => ({ ...span, link: webAddress(span.link) }));
  const { list } = role;
  // An empty line of code stays, until `joinCodeLines` has seen what is around it.
  if (role.code && !role.heading && !list && !spans.some(isMoreThanCode))
    return [{ type: 'code', text: plainText(spans) }];
  if (isBlank(spans)) return [];
  if (role.heading)
    return heading(role.heading, list?.label ? [{ text: `${list.label} ` }, ...trimmedStart(spans)] : spans);
  if (list) return item(spans, list);
  return role.quote ? quote(paragraph(spans)) : paragraph(spans);
}

function trimmedStart(spans: Span[]): Span[] {
  const [first, ...rest] = spans.slice(spans.findIndex((span) => !isBlank([span])));
  return [{ ...first, text: first!.text.trimStart() }, ...rest];
}

/** Editors keep each line of code as a paragraph. */
export function joinCodeLines(blocks: Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of blocks) {
    const last = joined.at(-1);
    if (block.type === 'code' && last?.type === 'code' && last.place === block.place) last.text += `\n${block.text}`;
    else joined.push(block.type === 'code' ? { ...block } : block);
  }
  for (const block of joined) if (block.type === 'code') block.text = block.text.trimEnd();
  return joined.filter((block) => block.type !== 'code' || block.text);
}
