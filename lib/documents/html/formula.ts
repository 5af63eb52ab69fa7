import { createRequire } from 'node:module';
import type * as MathmlToLatex from 'mathml-to-latex';
import { serializeOuter } from 'parse5';
import { attribute, findElement, rawText, type Element } from './dom.js';
import { oneLine, wrap } from './inline.js';

function convertedTex(math: Element): string {
  // Required here and not imported, because few pages need it and the caller cannot wait.
  const { MathMLToLaTeX } = createRequire(import.meta.url)('mathml-to-latex') as typeof MathmlToLatex;
  try {
    return MathMLToLaTeX.convert(serializeOuter(math).replaceAll('&nbsp;', ' '));
  } catch {
    return rawText(math);
  }
}

/** A MathML formula as LaTeX: the author's own where the page keeps it. */
export function formula(math: Element): string {
  const source = findElement(math, (element) => attribute(element, 'encoding') === 'application/x-tex');
  const tex = source ? rawText(source) : (attribute(math, 'alttext') ?? convertedTex(math));
  return wrap(oneLine(tex), attribute(math, 'display') === 'block' ? '$$' : '$');
}
