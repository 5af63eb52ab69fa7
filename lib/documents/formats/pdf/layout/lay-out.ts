import { type Block as ModelBlock, labelled, marker, onPage, paragraph, placed } from '../../../model/index.js';
import type { ConvertOptions } from '../../../types.js';
import { textsOf } from './blocks.js';
import { bodyStyleOf } from './body-style.js';
import { joinContinuations } from './continuations.js';
import { Furniture } from './furniture.js';
import { type Bookmark, markHeadings } from './headings.js';
import { LineJoiner } from './line-joiner.js';
import { withoutLineNumbers } from './line-numbers.js';
import { withDrawnMarks } from './marks/drawn-marks.js';
import { modelBlocksOf } from './model-blocks.js';
import { upright } from './orientation.js';
import { pageBlocks } from './page-blocks.js';
import type { Page } from './page.js';
import { figuresOf } from './pictures.js';
import { warningsOf } from './warnings.js';

interface LayoutOptions extends Pick<ConvertOptions, 'pageMarkers' | 'output'> {
  bookmarks?: readonly Bookmark[];
  onPage?: (page: Page) => void;
}

const commentsOf = ({ number, comments = [] }: Page): ModelBlock[] =>
  comments.flatMap((text) => placed(labelled(`Comment on page ${number}`, paragraph(text)), onPage(number)));

/** Turns positioned text, from whichever source, into the blocks of a document. */
export function layOutPages(
  source: readonly Page[],
  options: LayoutOptions,
): { blocks: ModelBlock[]; warnings: string[] } {
  const pages = source.map((page) => withoutLineNumbers(withDrawnMarks(upright(page))));
  const body = bodyStyleOf(pages);
  const furniture = new Furniture(pages, body.size);
  const figures = figuresOf(pages);
  const blocksByPage = pages.map((page, index) => {
    options.onPage?.(page);
    const { above, rest, below } = furniture.take(page);
    return [...above, ...pageBlocks(rest, body, figures[index] ?? []), ...below];
  });

  const all = blocksByPage.flat();
  markHeadings(all, body, options.bookmarks ?? []);
  const joiner = new LineJoiner(all.flatMap(textsOf));
  const blocks =
    options.pageMarkers || options.output === 'pages'
      ? pages.flatMap(({ number }, index) => [
          ...(options.pageMarkers && all.length > 0 ? marker('page', number) : []),
          ...modelBlocksOf(joinContinuations(blocksByPage.slice(index, index + 1)), joiner),
        ])
      : modelBlocksOf(joinContinuations(blocksByPage), joiner);
  return { blocks: [...blocks, ...pages.flatMap(commentsOf)], warnings: warningsOf(pages, blocksByPage) };
}
