import { flatten, heading, inFont, pictureSpan, quote, type Block } from '../../model/index.js';
import { codeBlock, isLineNumber } from './code.js';
import { attribute, classOf, isContent, isElement, rawText, wordSet, type Element, type Node } from './dom.js';
import { Flow, type Gap } from './flow.js';
import { drawnBox, fieldText } from './forms.js';
import { formulaOf, isDrawnFormula, withFormulas } from './formula.js';
import { embeddedBlocks, EMBEDDING } from './frames.js';
import { isHidden, isLeftOut } from './hidden.js';
import { listBlocks } from './list.js';
import { imageSpan, isIcon, labelOf, signOfIcon } from './pictures.js';
import { scopeInside, type Scope } from './scope.js';
import type { Style } from './style.js';
import { tableBlocks } from './table.js';

/** Browsers stop nesting at 512 too. */
const MAX_DEPTH = 512;
const BLOCKS = wordSet(`address article aside blockquote body caption center dd details dialog dir div dl dt fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre search section summary
  table tbody td tfoot th thead tr ul xmp`);
const BLOCK_ROLES = wordSet(`article banner contentinfo dialog heading list listitem main navigation paragraph row table
  grid treegrid tabpanel`);
/** These are apart on screen with no space in the source: labels in a drawing, buttons in a row. */
const BOXES = wordSet('text button label textarea select input option meter progress');
const BOX_ROLES = wordSet('cell gridcell columnheader rowheader button tab menuitem option term definition');
const BRACKETS = new Map([
  ['q', '“”'],
  ['rt', '()'],
]);
/** Any run of whitespace but a single space, which is left alone because replacing it would take most of the time. */
const UNUSUAL_SPACE = /[\t\r\n\f\u00a0][ \t\r\n\f\u00a0]*| [ \t\r\n\f\u00a0]+/g;

function addWords(text: string, flow: Flow, { marks, font }: Scope): void {
  const words = text === '\n' ? ' ' : text.replace(UNUSUAL_SPACE, ' ');
  flow.addText(font ? inFont(words, font) : words, marks);
}

function addText(text: string, flow: Flow, scope: Scope): void {
  const { texPattern } = scope.reading;
  const mayHoldTex = texPattern && !scope.marks.code && /[\\$]/.test(text);
  if (!mayHoldTex && !scope.keepsLines) return addWords(text, flow, scope);
  for (const piece of mayHoldTex ? withFormulas(text, texPattern) : [text]) {
    if (typeof piece !== 'string') flow.addObject(piece, scope.marks);
    else if (!scope.keepsLines) addWords(piece, flow, scope);
    else {
      piece.split('\n').forEach((line, index) => {
        if (index > 0) flow.addBreak();
        addWords(line, flow, scope);
      });
    }
  }
}

function addApart(text: string, flow: Flow, { marks }: Scope): void {
  flow.addGap('certain');
  flow.addText(text, marks);
  flow.addGap('certain');
}

/** The blocks of an element that has a form of its own. */
function structureOf(
  element: Element,
  role: string | undefined,
  style: Style,
  flow: Flow,
  scope: Scope,
): Block[] | undefined {
  const { tagName, childNodes } = element;
  const level =
    role === 'heading' ? Number(attribute(element, 'aria-level')) || 2 : /^h[1-6]$/.test(tagName) && tagName[1];
  if (level) return heading(Number(level), flatten(blocksOf(childNodes, flow, scope)));
  switch (role === 'list' && tagName !== 'ol' ? 'ul' : tagName) {
    case 'hr':
      return [{ type: 'rule' }];
    case 'pre':
    case 'xmp': {
      const blocks = codeBlock(element, scope.reading.page.styles);
      for (const block of blocks) if ('text' in block) flow.count(block.text.length, 0);
      return blocks;
    }
    case 'blockquote':
      return quote(blocksOf(childNodes, flow, scope));
    case 'ul':
    case 'ol':
    case 'menu':
      return listBlocks(element, flow, scope);
  }
  const isTable = tagName === 'table' || style.display === 'table' || /^(?:table|grid|treegrid)$/.test(role ?? '');
  return isTable ? tableBlocks(element, flow, scope) : undefined;
}

/** An icon's label; or, where it is an answer, the tick or cross that it shows. */
function addIcon(icon: Element, flow: Flow, scope: Scope): void {
  const isLabelled = attribute(icon, 'aria-hidden') !== 'true' && labelOf(icon);
  const isAnswer = scope.within && !scope.marks.link && icon.parentNode?.nodeName !== 'button';
  const text = isAnswer && (isLabelled || signOfIcon(icon));
  if (text) addApart(text, flow, scope);
  else if (isLabelled) flow.addObject(pictureSpan(isLabelled), scope.marks);
}

/** Adds an element whose children are not read one by one, and says whether it was one. */
function addLeaf(element: Element, flow: Flow, scope: Scope): boolean {
  const { tagName } = element;
  const { reading } = scope;
  if (tagName === 'br') flow.addBreak();
  else if (tagName === 'input' || tagName === 'select') addApart(fieldText(element), flow, scope);
  else if (tagName === 'img' || tagName === 'image') {
    const picture = imageSpan(element, reading);
    if (picture) flow.addObject(picture, scope.marks);
  } else if (EMBEDDING.has(tagName)) {
    const blocks = embeddedBlocks(element, reading);
    if (blocks.length > 0) flow.addBlocks(blocks);
    // What an object holds is shown when its file cannot be, as here.
    return tagName !== 'object';
  } else return false;
  return true;
}

/** A drop capital, or one letter of a title that is animated letter by letter, is a box but no word. */
function isLetter({ childNodes: [only, more] }: Element): boolean {
  return !more && only !== undefined && 'value' in only && /^["“‘]?\p{L}$/u.test(only.value);
}

function gapAround(element: Element, role: string | undefined, style: Style, { marks }: Scope): Gap | undefined {
  if (BOXES.has(element.tagName) || style.display === 'table-cell' || (role && BOX_ROLES.has(role))) return 'certain';
  const isBox = style.display === 'box' || style.display === 'inline-flex' || style.isSpaced;
  return isBox && !marks.code && !marks.script && !isLetter(element) ? 'spaced' : undefined;
}

/** The page numbers of a book's printed edition stand in the middle of its sentences. */
function isSkipped(element: Element, role: string | undefined, scope: Scope): boolean {
  const isPageNumber = role === 'doc-pagebreak' || attribute(element, 'epub:type') === 'pagebreak';
  if (isPageNumber && /^\W*\w{0,6}\W*$/.test(rawText(element))) return true;
  const { page } = scope.reading;
  return (
    isDrawnFormula(element, page) ||
    (scope.marks.code === true && element.tagName !== 'a' && isLineNumber(element, page.styles))
  );
}

function addContent(element: Element, role: string | undefined, style: Style, flow: Flow, scope: Scope): void {
  const sign = style.sign ?? drawnBox(element, role);
  if (sign) addApart(sign, flow, scope);
  else if (isIcon(element)) addIcon(element, flow, scope);
  const brackets = BRACKETS.get(element.tagName);
  if (brackets) flow.addText(brackets[0]!, scope.marks);
  renderNodes(element.childNodes, flow, scope, style.display === 'flex' || style.display === 'inline-flex');
  if (brackets) flow.addText(brackets[1]!, scope.marks);
}

function addElement(element: Element, flow: Flow, outer: Scope): void {
  const { tagName } = element;
  const { reading } = outer;
  const formula = formulaOf(element);
  if (formula) return formula.text ? flow.addObject(formula, outer.marks) : undefined;
  const role = attribute(element, 'role');
  if (!isContent(element) || (element.attrs.length > 0 && isSkipped(element, role, outer))) return;
  const style = reading.page.styles.of(element);
  const isBlockByStyle = style.display === 'block' || style.display === 'flex' || style.display === 'table-row';
  const isBlock =
    BLOCKS.has(tagName) ||
    style.display === 'table' ||
    (isBlockByStyle && tagName !== 'img' && !isLetter(element)) ||
    (role !== undefined && BLOCK_ROLES.has(role));
  const isClosed = isHidden(element, style);
  if (isClosed && isLeftOut(element, isBlock, reading)) return;
  const scope = scopeInside(element, style, isBlock, outer);
  if (addLeaf(element, flow, scope)) return;

  if (!isBlock) {
    const gap = isClosed ? 'certain' : gapAround(element, role, style, scope);
    if (gap) flow.addGap(gap);
    addContent(element, role, style, flow, scope);
    return gap && flow.addGap(gap);
  }
  flow.endParagraph();
  const leave = reading.enterBlock?.(element, flow);
  const structure = structureOf(element, role, style, flow, scope);
  if (structure) flow.addBlocks(structure);
  else addContent(element, role, style, flow, scope);
  flow.endParagraph();
  leave?.();
}

/** Two links are two things. So, most likely, are two elements whose looks are set in a file that we do not have. */
function areLikelyApart(previous: Element, next: Element, { reading, marks }: Scope): boolean {
  if (previous.tagName === 'a' && next.tagName === 'a') return attribute(previous, 'href') !== attribute(next, 'href');
  if (!reading.page.hasOutsideStyles || marks.code || next.tagName === 'sup' || next.tagName === 'sub') return false;
  return classOf(previous) !== '' && classOf(next) !== '' && !isLetter(previous);
}

/** With `areBoxes`, each node is a box of its own, as in a flexible row or a grid. */
export function renderNodes(nodes: Node[], flow: Flow, scope: Scope, areBoxes = false): void {
  let previous: Element | undefined;
  for (const node of nodes) {
    if ('value' in node) {
      addText(node.value, flow, scope);
      previous = undefined;
    } else if (isElement(node)) {
      const isApart = areBoxes && !(previous && isLetter(previous) && isLetter(node));
      if (isApart) flow.addGap('spaced');
      else if (previous && areLikelyApart(previous, node, scope)) flow.addGap('likely');
      if (++scope.reading.depth > MAX_DEPTH) addText(` ${rawText(node)} `, flow, scope);
      else addElement(node, flow, scope);
      scope.reading.depth--;
      if (areBoxes && !isLetter(node)) flow.addGap('spaced');
      previous = node;
    }
  }
}

export function blocksOf(nodes: Node[], outer: Flow, scope: Scope): Block[] {
  const flow = new Flow();
  renderNodes(nodes, flow, scope);
  outer.count(flow.characters, flow.linkCharacters);
  return flow.finish();
}
