import { element } from './dom.js';
import { clockTime, counted } from './format.js';
import { renderMarkdown } from './markdown.js';
import { markdownSections, plainSections } from './sections.js';

const CHUNKS_AT_ONCE = 10;

// A view yields `{ node, left }`: the next part to show, and words for what remains after it.

function* textParts(text, sections, render) {
  for (const section of sections(text)) {
    const left = text.length - section.end;
    yield { node: render(section.text), left: left > 0 && counted(left, 'character') };
  }
}

const sourceBlock = (text) => element('pre', {}, text);

function chunkBlock(chunk, index) {
  const title = `Chunk ${index + 1}`;
  const block = (detail, content) =>
    element('figure', { className: 'chunk' }, element('figcaption', {}, element('b', {}, title), detail), content);
  if (typeof chunk === 'string') return block(counted(chunk.length, 'character'), sourceBlock(chunk));
  const { uri: src, offset, duration } = chunk;
  if (duration === 0) return block('passed on unchanged', element('img', { src, alt: 'The picture' }));
  const player = element('audio', { src, controls: true, preload: 'none', ariaLabel: title });
  return block(`${clockTime(offset)} to ${clockTime(offset + duration)}`, player);
}

function* chunkParts({ chunks }) {
  for (let start = 0; start < chunks.length; start += CHUNKS_AT_ONCE) {
    const blocks = chunks.slice(start, start + CHUNKS_AT_ONCE).map((chunk, index) => chunkBlock(chunk, start + index));
    const left = chunks.length - start - blocks.length;
    yield { node: element('div', {}, ...blocks), left: left > 0 && counted(left, 'chunk') };
  }
}

// `needs` names the method of StoredFile whose result the view shows.
const rendered = {
  label: 'Rendered',
  needs: 'markdown',
  parts: ({ text }) => textParts(text, markdownSections, renderMarkdown),
};
const source = { label: 'Source', needs: 'markdown', parts: ({ text }) => textParts(text, plainSections, sourceBlock) };
const chunks = { label: 'Chunks', needs: 'chunks', parts: chunkParts };

const audioChunks = { ...chunks, label: 'Audio chunks' };
const transcript = { ...source, label: 'Transcript' };

/** The first is the one to open with. */
export const viewsFor = (stored) => (stored.isRecording ? [audioChunks, transcript] : [rendered, source, chunks]);

/** Code and plain text are passed on as they are, and reading them as Markdown would garble them. */
export function openingView(stored, { reader }) {
  const isPlain = reader === 'text' && !/markdown/.test(stored.record.mimeType);
  return isPlain ? source : viewsFor(stored)[0];
}

/** Shows one part at a time, so that a huge result costs no more than a small one. */
export function showView(panel, view, result) {
  const parts = view.parts(result);
  const more = element('button', { type: 'button', className: 'more' });
  more.onclick = () => {
    const { node, left } = parts.next().value ?? {
      node: element('p', { className: 'hint' }, 'The file holds no text.'),
    };
    const hadFocus = document.activeElement === more;
    more.before(node);
    // Focus moves to the new part: on the button it would keep the end of the panel in view instead.
    if (hadFocus) Object.assign(node, { tabIndex: -1 }).focus({ preventScroll: true });
    more.textContent = `Show more (${left} left)`;
    if (!left) more.remove();
  };
  panel.replaceChildren(more);
  panel.scrollTop = 0;
  more.click();
}
