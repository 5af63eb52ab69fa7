import { readFile } from 'node:fs/promises';
import { charsetOf } from '../../detection/hints.js';
import { heading, inlinesOf, plainText, type Block } from '../../model/index.js';
import { decodeMarkup } from '../../text/decode-markup.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';
import { attribute, findElement, findTag, rawText, type Element } from './dom.js';
import { pageToBlocks } from './html-to-blocks.js';
import { metadataOf, titleOf } from './metadata.js';
import { parsePage, type Page } from './parse-page.js';

/** A page with more text than this says something of its own, whatever its scripts would add. */
const SHELL_CHARACTERS = 300;
const WAITING = /javascript|loading|please wait|just a moment|redirecting/i;

/** The empty element that a script fills with the whole page. */
function isMountPoint(element: Element): boolean {
  const isNamed = /^(?:root|app|__next|__nuxt|svelte|main|content)$/.test(attribute(element, 'id') ?? '');
  return (isNamed || element.tagName === 'app-root') && !rawText(element).trim();
}

/** Why the page may say much more in a browser than it does here. */
function emptinessOf(page: Page, blocks: Block[]): string[] {
  let text = '';
  for (const block of blocks) {
    if (block.role || block.type === 'heading') continue;
    for (const inline of inlinesOf([block])) if ((text += plainText(inline)).length > SHELL_CHARACTERS) return [];
  }
  const refresh = page.all('meta').find((meta) => /^refresh$/i.test(attribute(meta, 'http-equiv') ?? ''));
  if (refresh && /url/i.test(attribute(refresh, 'content') ?? '')) {
    return ['The page only sends a browser on to another, which was not fetched.'];
  }
  if (!page.hasScripts) return [];
  const notice = findTag(page.root, /^noscript$/);
  const own = text.replace(/\s/g, '').replace(notice ? rawText(notice).replace(/\s/g, '') : '', '');
  const isShell = !own || WAITING.test(text) || findElement(page.root, isMountPoint);
  return isShell ? ['The page has little or no text of its own; its scripts were not run.'] : [];
}

function showsTitle(blocks: Block[], title: string): boolean {
  if (blocks.some((block) => block.type === 'heading' && block.level === 1)) return true;
  for (const inline of inlinesOf(blocks)) if (plainText(inline).includes(title)) return true;
  return false;
}

async function readPage({ path, contentType, options }: ReadContext): Promise<BlockResult> {
  const decoded = decodeMarkup(await readFile(path), charsetOf(contentType));
  const page = parsePage(decoded.text);
  // Only the pictures that are written into the page can be kept.
  const findPicture = options.pictures === 'link' ? () => {} : undefined;
  const { blocks, warnings } = pageToBlocks(page, { findPicture, findsFurniture: true });
  const title = titleOf(page);
  return {
    blocks: showsTitle(blocks, title) ? blocks : [...heading(1, title), ...blocks],
    warnings: [...decoded.warnings, ...warnings, ...emptinessOf(page, blocks)],
    metadata: metadataOf(page),
  };
}

export const readers: ReaderTable = { html: [{ name: 'html', native: false, read: readPage }] };
