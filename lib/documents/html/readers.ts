import { readFile } from 'node:fs/promises';
import { charsetOf } from '../detection/known-types.js';
import type { Reader, ReaderTable } from '../types.js';
import { decodeHtml } from './decode-html.js';
import { htmlToMarkdown } from './html-to-markdown.js';

const htmlReader: Reader = {
  name: 'html',
  native: false,
  async read({ path, contentType }) {
    const { text: html, warnings } = decodeHtml(await readFile(path), charsetOf(contentType));
    const text = htmlToMarkdown(html, { title: true });
    const isScripted = /<script/i.test(html) && !/^[^#\n]/m.test(text);
    if (isScripted) warnings.push('The page has no text of its own; its scripts were not run.');
    return { text, warnings };
  },
};

export const readers: ReaderTable = { html: [htmlReader] };
