import { stripVTControlCharacters } from 'node:util';
import { code, formulaSpan, hasContent, oneLine, paragraph, pictureSpan, type Block } from '../../model/index.js';
import type { ConvertOptions } from '../../types.js';
import { htmlToBlocks } from '../html/html-to-blocks.js';
import { markdownBlocks } from '../written/markdown.js';

/** Long text is stored as a list of lines. */
export type Text = string | string[];

/** One thing in several forms, by media type. */
export type Bundle = Record<string, unknown>;

export interface Output extends Bundle {
  output_type?: string;
  data?: Bundle;
  text?: Text;
  ename?: string;
  evalue?: string;
  traceback?: string[];
}

/** Notebooks before version 4 name the forms so, and keep them in the output itself. */
const OLD_NAMES = {
  'text/plain': 'text',
  'text/html': 'html',
  'text/latex': 'latex',
  'image/png': 'png',
  'image/jpeg': 'jpeg',
};
/** What Python prints for an object that has no text of its own. */
const OBJECT_NAME = /^<[^\n]*>$/;

export const joined = (text: unknown): string =>
  Array.isArray(text) ? text.join('') : typeof text === 'string' ? text : '';

/** As a terminal shows it: without colour codes, and with only the last state of a progress bar. */
function printed(text: string): Block[] {
  const lines = stripVTControlCharacters(text).split(/\r*\n/);
  return code(lines.map((line) => line.split('\r').findLast(Boolean) ?? '').join('\n'), 'output');
}

export function pictureIn(bundle: Bundle, description: string, { pictures }: ConvertOptions): Block[] {
  const types = Object.keys(bundle).filter((type) => type.startsWith('image/') && bundle[type]);
  if (types.length === 0) return [];
  const encoded = pictures === 'link' && types.find((type) => type !== 'image/svg+xml');
  return paragraph([
    pictureSpan(description, encoded ? { bytes: Buffer.from(joined(bundle[encoded]), 'base64') } : {}),
  ]);
}

/** The form that says most. */
function bundleBlocks(bundle: Bundle, options: ConvertOptions, warnings: Set<string>): Block[] {
  const form = (type: string): string => joined(bundle[type]).trim();
  const plain = OBJECT_NAME.test(form('text/plain')) ? '' : joined(bundle['text/plain']);
  if (form('text/markdown')) return markdownBlocks(form('text/markdown'));
  const html = form('text/html');
  if (html && (!plain || html.includes('<table'))) {
    const { blocks } = htmlToBlocks(html, { findPicture: options.pictures === 'link' ? () => {} : undefined });
    if (hasContent(blocks)) return blocks;
  }
  const tex = /^\$+([^$]+)\$+$/.exec(form('text/latex'))?.[1];
  if (tex) return paragraph([formulaSpan(oneLine(tex), true)]);
  const picture = pictureIn(bundle, '', options);
  if (picture.length > 0) return picture;
  if (bundle['application/json'] && !plain) return code(JSON.stringify(bundle['application/json'], null, 2), 'json');
  const isScripted =
    Object.keys(bundle).some((type) => type.startsWith('application/vnd.')) || html.includes('<script');
  if (isScripted) warnings.add('Widgets and charts that the notebook draws with scripts were left out.');
  return printed(form('text/latex') || joined(bundle['text/plain']));
}

export function outputBlocks(outputs: Output[], options: ConvertOptions, warnings: Set<string>): Block[] {
  const blocks: Block[] = [];
  // What one loop prints is stored in many pieces.
  let stream = '';
  for (const output of outputs) {
    if (output.output_type === 'stream') {
      stream += joined(output.text);
      continue;
    }
    blocks.push(...printed(stream));
    stream = '';
    const bundle =
      output.data ?? Object.fromEntries(Object.entries(OLD_NAMES).map(([type, old]) => [type, output[old]]));
    const failure = output.ename && (output.traceback?.join('\n') || `${output.ename}: ${output.evalue}`);
    for (const block of failure ? printed(failure) : bundleBlocks(bundle, options, warnings)) blocks.push(block);
  }
  return [...blocks, ...printed(stream)];
}
