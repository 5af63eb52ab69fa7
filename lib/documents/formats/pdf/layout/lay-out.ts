import type { Block, BodyStyle } from './blocks.js';
import { joinContinuations } from './continuations.js';
import { type Bookmark, markHeadings } from './headings.js';
import { LineJoiner } from './line-joiner.js';
import { markdownOf } from './markdown.js';
import { upright } from './orientation.js';
import { pageBlocks } from './page-blocks.js';
import { characterCount, type Page, widthOf } from './page.js';
import { figuresOf } from './pictures.js';
import { RunningText } from './running-text.js';
import { groupBy, prevailing, sum } from './statistics.js';

interface LayoutOptions {
  pageMarkers?: boolean;
  bookmarks?: readonly Bookmark[];
  onPage?: (page: Page) => void;
}

function bodyStyleOf(pages: readonly Page[]): BodyStyle {
  const runs = pages.flatMap((page) => page.runs);
  const monospace = characterCount(runs.filter((run) => run.monospace)) > 0.85 * characterCount(runs);
  const prose = runs.filter((run) => run.monospace === monospace);
  // Tables, labels and notes can outweigh the running text, but come in shorter runs.
  const long = prose.filter((run) => widthOf(run) > 120);
  const sample = long.length >= 5 ? long : prose;
  const sizes = [...groupBy(sample, (run) => Math.round(run.size * 2) / 2)]
    .map(([size, own]) => ({ size, width: sum(own, widthOf) }))
    .sort((a, b) => b.width - a.width);
  // Where footnotes or references rival it, the running text is the larger.
  const rivals = sizes.filter(
    ({ size, width }) => width >= 0.5 * (sizes[0]?.width ?? 0) && long.length >= 20 && size < 13,
  );
  return {
    size: Math.max(...[...sizes.slice(0, 1), ...rivals].map(({ size }) => size), 0),
    bold: prevailing(sample, (run) => run.bold) ?? false,
    monospace,
  };
}

const textsOf = (block: Block): string[] =>
  block.kind === 'table' ? block.rows.flat() : block.kind === 'picture' ? [] : [block.text];

/** Turns positioned text, from whichever source, into Markdown. */
export function layOut(source: readonly Page[], options: LayoutOptions): string {
  const pages = source.map(upright);
  const body = bodyStyleOf(pages);
  const running = new RunningText(pages, body.size);

  const figures = figuresOf(pages);
  const blocksByPage = pages.map((page, index) => {
    options.onPage?.(page);
    return pageBlocks(running.strip(page), body, figures[index] ?? []);
  });

  const blocks = blocksByPage.flat();
  markHeadings(blocks, body, options.bookmarks ?? []);
  const joiner = new LineJoiner(blocks.flatMap(textsOf));
  const parts = options.pageMarkers ? blocksByPage.map((own) => [own]) : [blocksByPage];
  const texts = parts.map((part) => markdownOf(joinContinuations(part), joiner));
  const comments = pages.flatMap(({ number, comments = [] }) =>
    comments.map((text) => `> Comment on page ${number}: ${text}`),
  );
  const marked =
    options.pageMarkers && blocks.length > 0
      ? texts.flatMap((text, index) => [`<!-- page ${index + 1} -->`, text])
      : texts;
  return [...marked, ...comments].filter(Boolean).join('\n\n');
}
