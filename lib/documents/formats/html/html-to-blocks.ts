import { DOCUMENT_LIMITS } from '../../../limits.js';
import type { Block } from '../../model/index.js';
import { mustFit } from '../../nesting-budget.js';
import { Flow, NO_MARKS } from './flow.js';
import { texPatternOf } from './formula.js';
import { FurnitureFinder } from './furniture.js';
import { parsePage, type Page } from './parse-page.js';
import { blocksOf, renderNodes } from './render.js';
import type { HtmlOptions, Reading } from './scope.js';

export interface HtmlContent {
  blocks: Block[];
  warnings: string[];
}

/** `nesting` says how many frames lie around the page. */
export function pageToBlocks(page: Page, options: HtmlOptions, nesting = 0): HtmlContent {
  mustFit(nesting, DOCUMENT_LIMITS.nesting, 'levels of nesting');
  const warnings = new Set<string>();
  const innerPage = (html: string): Block[] => {
    const inner = pageToBlocks(parsePage(html), options, nesting + 1);
    for (const warning of inner.warnings) warnings.add(warning);
    return inner.blocks;
  };
  const flow = new Flow();
  const furniture = options.findsFurniture && nesting === 0 ? new FurnitureFinder(flow) : undefined;
  const enterBlock = furniture?.enterBlock;
  const texPattern = texPatternOf(page);
  const reading: Reading = { page, options, warnings, texPattern, depth: 0, blocksOf, innerPage, enterBlock };
  renderNodes([page.root], flow, { reading, marks: NO_MARKS });
  flow.endParagraph();
  furniture?.mark();
  return { blocks: flow.blocks, warnings: [...warnings] };
}

/** Parses as a browser does and gives what a person would read. For HTML inside another format. */
export function htmlToBlocks(html: string, options: HtmlOptions = {}): HtmlContent {
  return pageToBlocks(parsePage(html), options);
}
