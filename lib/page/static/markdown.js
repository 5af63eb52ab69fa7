import { element } from './dom.js';
import MarkdownIt from './markdown-it.js';

// Only its tokens are used, never its HTML. Link definitions are off, since they would swallow `[^1]: footnotes`.
const parser = new MarkdownIt({ html: false }).disable('reference');

/** Thousands of nested emphasis marks would otherwise become as many nested elements, which crashes a tab. */
const MAX_DEPTH = 50;

const SAFE_LINK = /^(https?:\/\/|mailto:)/i;
const MARKER = /^<!-- (\w+(?: \d+)?) -->$/;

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

function appendLeaf(parent, token) {
  switch (token.type) {
    case 'inline': {
      const [, marker] = MARKER.exec(token.content) ?? [];
      if (marker) return parent.append(element('span', { className: 'marker' }, marker));
      return appendTokens(parent, token.children);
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
      // Loading it would tell its host who reads the document.
      return parent.append(element('span', { className: 'marker' }, `image ${token.content}`.trim()));
    default:
      return appendText(parent, token.content);
  }
}

function appendTokens(root, tokens) {
  const open = [root];
  for (const token of tokens) {
    if (token.hidden) continue;
    const parent = open.at(-1);
    if (token.nesting > 0) open.push(open.length < MAX_DEPTH ? parent.appendChild(containerFor(token)) : parent);
    else if (token.nesting < 0) open.pop();
    else appendLeaf(parent, token);
  }
}

export function renderMarkdown(markdown) {
  const root = element('div', { className: 'prose' });
  appendTokens(root, parser.parse(markdown, {}));
  for (const table of root.querySelectorAll('table')) {
    const frame = element('div', { className: 'table-frame', dir: table.dir || 'auto' });
    table.removeAttribute('dir');
    table.replaceWith(frame);
    frame.append(table);
  }
  return root;
}
