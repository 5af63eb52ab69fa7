// The ways to show a result. A view yields `{ node, left }`: the next part to show, and words for what remains.
// A node that stands for an item of the result has the class `item`, and those come in the order of `itemsOf(result)`.
import { element } from './dom.js';
import { clockTime, counted } from './format.js';
import { renderMarkdown } from './markdown.js';
import { describePlace } from './places.js';
import { markdownSections, plainSections, SECTION_CHARACTERS } from './sections.js';

export const itemsOf = (result) => result.blocks ?? result.chunks ?? [];

export const textOf = (result) =>
  result.text ||
  itemsOf(result)
    .map(({ text }) => text)
    .join('\n\n');

function* textParts(text, sections, render) {
  for (const section of sections(text)) {
    const left = text.length - section.end;
    yield { node: render(section.text), left: left > 0 && counted(left, 'character') };
  }
}

/** An item costs about as much to lay out as this many characters, however short it is. */
const ITEM_CHARACTERS = 100;

function* itemParts(items, noun, render) {
  for (let next = 0; next < items.length;) {
    const node = element('div');
    for (let size = 0; next < items.length && size < SECTION_CHARACTERS; next++) {
      node.append(render(items[next], next));
      size += ITEM_CHARACTERS + (items[next].text?.length ?? 0);
    }
    yield { node, left: next < items.length && counted(items.length - next, noun) };
  }
}

const sourceBlock = (text) => element('pre', {}, text);

const item = (tag, className, ...children) =>
  element(tag, { className: `item ${className}`, tabIndex: -1 }, ...children);

const caption = (index, details) =>
  element('figcaption', {}, element('b', {}, `Chunk ${index + 1}`), details.join(' · '));

/** Code and plain text are passed on as they are, and reading them as Markdown would garble them. */
const isPlain = (stored, { reader }) => reader === 'text' && !/markdown/.test(stored.record.mimeType);

function chunkFigure(chunk, index, stored, result) {
  const details = [counted(chunk.tokens, 'token'), ...describePlace(chunk, stored.pageWord)];
  const headings = chunk.headings.length > 0 ? [element('p', { className: 'path' }, chunk.headings.join(' › '))] : [];
  const content = isPlain(stored, result) ? sourceBlock(chunk.text) : renderMarkdown(chunk.text, stored.picturesFolder);
  return item('figure', 'chunk', caption(index, details), ...headings, content);
}

function audioFigure({ uri: src, offset, duration }, index) {
  const player = element('audio', { src, controls: true, preload: 'none', ariaLabel: `Chunk ${index + 1}` });
  const details = describePlace({ start: offset, end: offset + duration });
  return element('figure', { className: 'chunk' }, caption(index, details), player);
}

function transcriptLine({ start = 0, text }) {
  // The time has a column of its own, so a stamp at the head of the text would show twice.
  const words = text.replace(/^\\?\[[\d:]+\\?\] /, '');
  return item('div', 'line', element('time', {}, clockTime(start)), renderMarkdown(words));
}

// `needs` names the result that the view shows: see `read` of StoredFile.
const rendered = {
  label: 'Rendered',
  needs: 'markdown',
  parts: ({ text }, { picturesFolder }) =>
    textParts(text, markdownSections, (section) => renderMarkdown(section, picturesFolder)),
};
const source = {
  label: 'Source',
  needs: 'markdown',
  parts: (result) => textParts(textOf(result), plainSections, sourceBlock),
};
const chunks = {
  label: 'Chunks',
  needs: 'chunks',
  parts: (result, stored) =>
    itemParts(result.chunks, 'chunk', (chunk, index) => chunkFigure(chunk, index, stored, result)),
};
const blocks = {
  label: 'Rendered',
  needs: 'blocks',
  parts: (result, { picturesFolder }) =>
    itemParts(result.blocks, 'block', ({ type, text }) =>
      item('div', type === 'furniture' ? 'furniture' : '', renderMarkdown(text, picturesFolder)),
    ),
};
const sourceOfBlocks = { ...source, needs: 'blocks' };
const transcript = {
  label: 'Transcript',
  needs: 'blocks',
  parts: (result) => itemParts(result.blocks, 'line', transcriptLine),
};
const audio = { label: 'Audio', needs: 'audio', parts: (result) => itemParts(result.audio, 'chunk', audioFigure) };

/** The first is the one to open with. */
export function viewsFor({ kind }) {
  if (kind === 'recording') return [transcript, chunks, audio];
  return kind ? [blocks, sourceOfBlocks, chunks] : [rendered, source, chunks];
}

export const openingView = (stored, result) => (isPlain(stored, result) ? source : viewsFor(stored)[0]);
