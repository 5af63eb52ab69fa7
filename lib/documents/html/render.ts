import { fenced } from '../markdown/fence.js';
import {
  attribute,
  childrenNamed,
  findElement,
  isContent,
  isElement,
  rawText,
  type Element,
  type Node,
} from './dom.js';
import { Flow } from './flow.js';
import { formula } from './formula.js';
import { codeSpan, destination, formField, image, oneLine, wrap } from './inline.js';
import { writeList } from './list.js';
import { isLayoutTable, tableGrid, writeTable } from './table.js';

interface Scope {
  /** Whether addresses without a scheme lead anywhere; in a book they point into the package. */
  relativeLinks: boolean;
  depth: number;
  /** Marks that are already open, and `cell` inside a table. */
  within: string[];
  /** The marks of an enclosing link, for a heading that is a block of its own. */
  link?: [string, string];
}

/** Browsers stop nesting at 512 too. */
const MAX_DEPTH = 512;
const BLOCKS = new Set(
  `address article aside blockquote body caption center dd details dialog dir div dl dt fieldset figcaption figure footer
  form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section summary table tbody td tfoot th thead
  tr ul xmp`.split(/\s+/),
);
const MARKS: Record<string, string | undefined> = {
  b: '**',
  strong: '**',
  i: '*',
  em: '*',
  s: '~~',
  del: '~~',
  strike: '~~',
};

const inside = (scope: Scope, what: string): Scope => ({ ...scope, within: [...scope.within, what] });

function address(value: string | undefined, scope: Scope): string | undefined {
  const found = destination(value);
  return found && (scope.relativeLinks || /^[a-z][a-z\d+.-]*:/i.test(found)) ? found : undefined;
}

function codeBlock(pre: Element): string {
  const classes = [pre, ...childrenNamed(pre, 'code')].map((element) => attribute(element, 'class')).join(' ');
  const code = rawText(pre).trimEnd();
  return code && fenced(code, /\blang(?:uage)?-([\w+#-]+)/.exec(classes)?.[1]);
}

/** Markdown for an element that is a block with a form of its own. */
function structuredBlock(element: Element, scope: Scope): string | undefined {
  const { tagName, childNodes } = element;
  const inCell = scope.within.includes('cell');
  if (/^h[1-6]$/.test(tagName) && !inCell) {
    const title = oneLine(renderBlocks(childNodes, inside(scope, '**')).join(' '));
    return title && `${'#'.repeat(Number(tagName[1]))} ${scope.link ? wrap(title, ...scope.link) : title}`;
  }
  switch (tagName) {
    case 'hr':
      return inCell ? '' : '---';
    case 'pre':
    case 'xmp':
      return inCell ? rawText(element).split('\n').map(codeSpan).join('\n') : codeBlock(element);
    case 'blockquote':
      return renderBlocks(childNodes, scope)
        .join('\n\n')
        .replace(/^.?/gm, (first) => (first ? `> ${first}` : '>'));
    case 'ul':
    case 'ol':
    case 'menu':
      return writeList(element, (nodes) => renderBlocks(nodes, scope));
    case 'table': {
      if (isLayoutTable(element)) return undefined;
      const cellScope = inside(scope, 'cell');
      const grid = tableGrid(element, (cell) => renderBlocks([cell], cellScope).join('\n'));
      const caption = renderBlocks(childrenNamed(element, 'caption'), scope);
      return [...caption, writeTable(grid, inCell)].filter(Boolean).join('\n\n');
    }
  }
  return undefined;
}

/** Markdown for an inline element whose children are not rendered one by one. */
function inlineLeaf(element: Element, scope: Scope): string | undefined {
  switch (element.tagName) {
    case 'br':
      return '\n';
    case 'img':
      return image(element, address(attribute(element, 'src'), scope));
    case 'input':
    case 'select':
      return formField(element);
    case 'code':
    case 'kbd':
    case 'samp':
      return findElement(element, ({ tagName }) => tagName === 'pre')
        ? undefined
        : codeSpan(rawText(element).replace(/\s+/g, ' '));
    case 'math':
      return formula(element);
  }
  return undefined;
}

/** What goes before and after an inline element's content. */
function marksOf(element: Element, scope: Scope): [string, string] | undefined {
  const { tagName } = element;
  const mark = Object.hasOwn(MARKS, tagName) ? MARKS[tagName] : undefined;
  if (mark) return scope.within.includes(mark) ? undefined : [mark, mark];
  if (tagName === 'sup' || tagName === 'sub') return [`<${tagName}>`, `</${tagName}>`];
  if (tagName === 'q') return ['“', '”'];
  if (tagName === 'rt') return ['(', ')'];
  const link = tagName === 'a' && address(attribute(element, 'href'), scope);
  return link ? ['[', `](${link})`] : undefined;
}

function renderElement(element: Element, flow: Flow, scope: Scope): void {
  if (scope.depth > MAX_DEPTH) return flow.addInline(rawText(element).replace(/[^\S\n]+/g, ' '));
  const block = structuredBlock(element, scope);
  if (block !== undefined) return flow.addBlock(block);
  const leaf = inlineLeaf(element, scope);
  if (leaf !== undefined) return flow.addInline(leaf);

  const marks = marksOf(element, scope);
  if (marks) {
    const marked = element.tagName === 'a' ? { ...scope, link: marks } : inside(scope, marks[0]);
    return flow.addMarked(marks, () => renderNodes(element.childNodes, flow, marked));
  }
  const isBlock = BLOCKS.has(element.tagName);
  // Labels in a drawing, and buttons in a row, are apart on screen with no space in the source.
  const gap = /^(?:text|title|desc|button|label|textarea)$/.test(element.tagName) ? ' ' : '';
  if (isBlock) flow.endParagraph();
  flow.addInline(gap);
  renderNodes(element.childNodes, flow, scope);
  flow.addInline(gap);
  if (isBlock) flow.endParagraph();
}

function renderNodes(nodes: Node[], flow: Flow, scope: Scope): void {
  const deeper = { ...scope, depth: scope.depth + 1 };
  for (const node of nodes) {
    if ('value' in node) flow.addInline(node.value.replace(/[ \t\r\n\f\u00a0]+/g, ' ').replaceAll('\u00ad', ''));
    else if (isElement(node) && isContent(node)) renderElement(node, flow, deeper);
  }
}

export function renderBlocks(nodes: Node[], scope: Scope): string[] {
  const flow = new Flow();
  renderNodes(nodes, flow, scope);
  return flow.finish();
}
