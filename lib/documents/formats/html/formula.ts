import { createRequire } from 'node:module';
import type * as MathmlToLatex from 'mathml-to-latex';
import { serializeOuter } from 'parse5';
import { formulaSpan, oneLine, type Span } from '../../model/index.js';
import { attribute, classOf, findElement, findTag, rawText, type Element } from './dom.js';
import { isFormulaScript, type Page } from './parse-page.js';

// The lengths keep an opening mark that is never closed from costing a search of all the text after it.
const TEX = String.raw`\\\((?<inline>[^]{1,2000}?)\\\)|\\\[(?<block>[^]{1,5000}?)\\\]|\$\$(?<dollars>[^]{1,5000}?)\$\$|(?<environment>\\begin\{(?<name>[a-z]+\*?)\}[^]{1,5000}?\\end\{\k<name>\})`;
const SINGLE_DOLLARS = String.raw`\$(?<single>[^\s$](?:[^$]{0,500}[^\s$])?)\$(?!\d)`;
const TYPESETTER = /mathjax|katex/i;
/** What MathJax 2 draws beside the script that holds the formula's source. */
const DRAWN_COPY = /^(?:MathJax(?:_(?:Preview|Display|SVG|SVG_Display|CHTML))?|MJXc-display)$/;

function convertedTex(mathml: string): string {
  // Required here and not imported, because few pages need it and the caller cannot wait.
  const { MathMLToLaTeX } = createRequire(import.meta.url)('mathml-to-latex') as typeof MathmlToLatex;
  try {
    return MathMLToLaTeX.convert(mathml.replaceAll('&nbsp;', ' '));
  } catch {
    return mathml.replace(/<[^<>]*>/g, '');
  }
}

/** A comment runs to the end of its line, and would take the rest of the formula with it once the lines are joined. */
const formula = (tex: string, display: boolean): Span =>
  formulaSpan(oneLine(tex.replace(/(?<!\\)%[^\n]*\n/g, '')), display);

/** A MathML formula as LaTeX: the author's own where the page keeps it. */
function fromMathml(math: Element): Span {
  const source = findElement(math, (element) => attribute(element, 'encoding') === 'application/x-tex');
  const tex = source ? rawText(source) : (attribute(math, 'alttext') ?? convertedTex(serializeOuter(math)));
  return formula(tex, attribute(math, 'display') === 'block');
}

/** The formula that an element is, in any of the ways that pages write one. */
export function formulaOf(element: Element): Span | undefined {
  const { tagName } = element;
  if (tagName === 'math') return fromMathml(element);
  if (tagName === 'script' && isFormulaScript(element)) {
    const type = attribute(element, 'type')!;
    const source = rawText(element).replace(/%? ?<!\[CDATA\[|%? ?\]\]>/g, '');
    return formula(/mml/i.test(type) ? convertedTex(source) : source, /mode\s*=\s*display/i.test(type));
  }
  if (
    tagName === 'mjx-container' ||
    (tagName === 'span' && /^(?:katex|mwe-math-element)(?: |$)/.test(classOf(element)))
  ) {
    // These hold a formula twice: as MathML, and drawn glyph by glyph or as a picture.
    const math = findTag(element, /^math$/);
    if (math) return fromMathml(math);
    const source = findElement(element, (inner) => attribute(inner, 'data-latex') !== undefined);
    return source && formula(attribute(source, 'data-latex')!, attribute(element, 'display') === 'true');
  }
  const alt =
    tagName === 'img' && /(?:^| )(?:math|latex|tex)(?: |$)/.test(classOf(element)) && attribute(element, 'alt');
  return alt ? formula(alt.replace(/^\$+|\$+$/g, ''), false) : undefined;
}

/** Whether the element is only the drawing of a formula whose source the page also holds. */
export function isDrawnFormula(element: Element, page: Page): boolean {
  const classes = classOf(element);
  if (!/M(?:athJax|JX)/.test(classes) || !classes.split(' ').some((name) => DRAWN_COPY.test(name))) return false;
  return page.hasFormulaScripts;
}

/** Matches formulas in running text, for a page that has a script to typeset them. */
export function texPatternOf(page: Page): RegExp | undefined {
  const scripts = page.all('script').map((script) => `${attribute(script, 'src')} ${rawText(script)}`);
  const typesetters = scripts.filter((script) => TYPESETTER.test(script));
  if (typesetters.length === 0 && !page.hasMathClass) return undefined;
  const takesSingleDollars = typesetters.some((script) => /["']\$["']/.test(script));
  return new RegExp(takesSingleDollars ? `${TEX}|${SINGLE_DOLLARS}` : TEX, 'g');
}

/** The text in pieces, with each formula as a span. */
export function* withFormulas(text: string, pattern: RegExp): Generator<string | Span> {
  let start = 0;
  for (const { 0: whole, index, groups } of text.matchAll(pattern)) {
    const inline = groups!.inline ?? groups!.single;
    yield text.slice(start, index);
    yield formula(inline ?? groups!.block ?? groups!.dollars ?? whole, inline === undefined);
    start = index + whole.length;
  }
  yield text.slice(start);
}
