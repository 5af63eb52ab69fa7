import { element } from './dom.js';
import { formulaFor, formulaRule } from './formulas.js';
import MarkdownIt from './markdown-it.js';

// Only its tokens are used, never its HTML. Link definitions are off, since they would swallow `[^1]: footnotes`.
const parser = new MarkdownIt({ html: false }).disable('reference');
parser.inline.ruler.before('escape', 'formula', formulaRule);
parser.inline.ruler.before('escape', 'raised', raisedRule);

/** Thousands of nested emphasis marks would otherwise become as many nested elements, which crashes a tab. */
const MAX_DEPTH = 50;

const SAFE_LINK = /^(https?:\/\/|mailto:)/i;
const MARKER = /^<!-- (\w+(?: \d+)?) -->$/;

/** Markdown has no marks for raised and lowered text, so the service writes these two tags. */
function raisedRule(state, isLookingAhead) {
  const [source, slash, tag] = /^<(\/?)(su[pb])>/.exec(state.src.slice(state.pos, state.pos + '</sup>'.length)) ?? [];
  if (!source) return false;
  if (!isLookingAhead) Object.assign(state.push(slash ? 'raised_end' : 'raised', tag, 0), { content: source });
  state.pos += source.length;
  return true;
}

/** Loading any other picture than one that the service stored would tell its host who reads the document. */
function pictureFor(token, picturesFolder) {
  const src = token.attrGet('src');
  const isOurs = picturesFolder && URL.canParse(src) && new URL(src).href.startsWith(picturesFolder);
  if (isOurs) return element('img', { src, alt: token.content, loading: 'lazy' });
  return element('span', { className: 'marker' }, `image ${token.content}`.trim());
}

function linkFor(token) {
  const href = token.attrGet('href');
  if (!SAFE_LINK.test(href)) return element('span');
  return element('a', { href, title: href, target: '_blank', rel: 'noopener noreferrer' });
}

/** Tag names come from the parser's own rules, and no attribute is copied from the document but a checked link. */
function containerFor(token) {
  if (token.type === 'link_open') return linkFor(token);
  const node = element(token.tag);
  if (token.block && token.level === 0) node.dir = 'auto';
  // The page's own headings take the first two levels.
  if (token.type === 'heading_open') node.ariaLevel = String(Number(token.tag[1]) + 2);
  if (token.type === 'ordered_list_open') node.start = token.attrGet('start') ?? 1;
  const [, alignment] = /^text-align:(\w+)$/.exec(token.attrGet('style') ?? '') ?? [];
  if (alignment) node.className = `align-${alignment}`;
  return node;
}

/** `<br>` is the only way to break a line in a table cell. */
function appendText(parent, text) {
  for (const [index, line] of (parent.closest('td, th') ? text.split('<br>') : [text]).entries()) {
    if (index > 0) parent.append(element('br'));
    parent.append(line);
  }
}

function appendLeaf(parent, token, picturesFolder) {
  switch (token.type) {
    case 'inline': {
      const [, marker] = MARKER.exec(token.content) ?? [];
      if (marker) return parent.append(element('span', { className: 'marker' }, marker));
      return appendTokens(parent, token.children, picturesFolder);
    }
    case 'softbreak':
    case 'hardbreak':
    case 'hr':
      return parent.append(element(token.tag));
    case 'code_inline':
      return parent.append(element('code', {}, token.content));
    case 'fence':
    case 'code_block':
      return parent.append(element('pre', {}, token.content));
    case 'image':
      return parent.append(pictureFor(token, picturesFolder));
    case 'formula':
      return parent.append(formulaFor(token));
    default:
      return appendText(parent, token.content);
  }
}

function appendTokens(root, tokens, picturesFolder) {
  const open = [root];
  for (const token of tokens) {
    if (token.hidden) continue;
    const parent = open.at(-1);
    if (token.nesting > 0 || token.type === 'raised') {
      open.push(open.length < MAX_DEPTH ? parent.appendChild(containerFor(token)) : parent);
    } else if (token.nesting < 0 || (token.type === 'raised_end' && parent.localName === token.tag)) open.pop();
    else appendLeaf(parent, token, picturesFolder);
  }
}

/** Pictures show only if their address starts with `picturesFolder`. */
export function renderMarkdown(markdown, picturesFolder) {
  const root = element('div', { className: 'prose' });
  appendTokens(root, parser.parse(markdown, {}), picturesFolder);
  for (const table of root.querySelectorAll('table')) {
    const frame = element('div', { className: 'table-frame', dir: table.dir || 'auto' });
    table.removeAttribute('dir');
    table.replaceWith(frame);
    frame.append(table);
  }
  return root;
}
