import { htmlToBlocks } from '../formats/html/html-to-blocks.js';
import { writeMarkdown } from '../writers/markdown.js';

/** For readers that have not moved to blocks. */
export const htmlToMarkdown = (html: string, options = {}): string => writeMarkdown(htmlToBlocks(html, options).blocks);
