import { oneLine, paragraph, type Block } from '../../model/index.js';
import { attribute, childrenNamed, closest, wordSet, type Element } from './dom.js';
import { addressOf, type Reading } from './scope.js';

export const EMBEDDING = wordSet('iframe frame embed object video audio');
const FRAMES_WARNING =
  'The page shows other files in frames. They were not fetched, and only their addresses are given.';

/** Advertisers count visits with frames that have no size, or that stand in for a script. */
function isTracker(element: Element): boolean {
  if (['width', 'height'].some((side) => /^[01](?:px)?$/.test(attribute(element, side) ?? ''))) return true;
  return closest(element, ({ tagName }) => tagName === 'noscript') !== undefined;
}

function writtenPage(element: Element, source: string): string | undefined {
  const [header, base64] = /^data:text\/html[^,]*?(;base64)?,/i.exec(source) ?? [];
  if (!header) return attribute(element, 'srcdoc');
  const data = source.slice(header.length);
  if (base64) return Buffer.from(data, 'base64').toString();
  return data.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** The text of a frame that the page itself holds, or else a link to what it would show. */
export function embeddedBlocks(element: Element, reading: Reading): Block[] {
  const holders = [element, ...childrenNamed(element, 'source')];
  const sources = holders.flatMap((holder) => ['data-src', 'src', 'data'].map((name) => attribute(holder, name)));
  const source = sources.find(Boolean) ?? '';
  const html = writtenPage(element, source);
  if (html !== undefined) return reading.innerPage(html);
  const link = addressOf(source, reading);
  if (!link || isTracker(element)) return [];
  const isMedia = element.tagName === 'video' || element.tagName === 'audio';
  if (!isMedia) reading.warnings.add(FRAMES_WARNING);
  const title = oneLine(attribute(element, 'title') ?? attribute(element, 'aria-label') ?? '');
  const kind = isMedia ? `Embedded ${element.tagName}` : 'Embedded content';
  return paragraph([{ text: title ? `${kind}: ${title}` : kind, link }]);
}
