import { element } from './dom.js';

/** As in pandoc: no space just inside either dollar, and no digit after the second, so that prices stay text. */
const FORMULA = /\$\$((?:\\[^]|[^\\$])+)\$\$|\$(?!\s)((?:\\.|[^\\$\n])+)(?<!\s)\$(?!\d)/y;

/** In em. It keeps a rule or a space in a formula from covering the page. */
const MAX_SIZE = [50, 500];

/** An inline rule for markdown-it, which would otherwise take a formula's `_` and `\` for Markdown. */
export function formulaRule(state, isLookingAhead) {
  FORMULA.lastIndex = state.pos;
  const [source, display, inline] = FORMULA.exec(state.src) ?? [];
  if (!source || state.pos + source.length > state.posMax) return false;
  if (!isLookingAhead) Object.assign(state.push('formula', '', 0), { content: display ?? inline, markup: source });
  state.pos += source.length;
  return true;
}

/** Shows the LaTeX until the typesetter has loaded, and for good if it cannot be typeset. */
export function formulaFor({ content, markup }) {
  const displayMode = markup.startsWith('$$');
  const node = element('span', { className: displayMode ? 'formula display' : 'formula', title: content }, markup);
  import('./temml.js')
    .then(({ default: temml }) => temml.render(content, node, { displayMode, throwOnError: true, maxSize: MAX_SIZE }))
    .catch(() => node.replaceChildren(markup));
  return node;
}
