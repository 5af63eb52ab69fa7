import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { formulaSpan, type Span } from '../../model/index.js';
import { latexCharacters } from './latex-symbols.js';

const FUNCTION_NAME =
  /^(?:(?:arc)?(?:sin|cos|tan)|(?:sin|cos|tan|cot)h|cot|sec|csc|log|ln|lg|exp|lim|liminf|limsup|min|max|sup|inf|det|dim|gcd|arg|deg|ker|Pr)$/;
// prettier-ignore
const ACCENTS: Record<string, string> = {
  '\u0300': 'grave', '\u0301': 'acute', '\u0303': 'tilde', '\u0304': 'bar', '\u0305': 'bar', '\u0306': 'breve', '\u0307': 'dot',
  '\u0308': 'ddot', '\u030c': 'check', '\u20d6': 'overleftarrow', '\u20d7': 'vec', '\u20db': 'dddot', '\u20e1': 'overleftrightarrow',
};
const ALPHABETS: Record<string, string> = { 'double-struck': 'mathbb', script: 'mathcal', fraktur: 'mathfrak' };

/** Marks a space the author typed, which LaTeX would drop from between two words. */
const TYPED_SPACE = '\t';

const option = (element: XmlElement, name: string): string | undefined =>
  child(element, `${element.name}Pr`, name)?.attributes.val;
const part = (element: XmlElement, name: string): string => contents(child(element, name)).trim();
const parts = (element: XmlElement, name: string): string[] => childElements(element, name).map(contents);
const script = (mark: '_' | '^', latex: string): string => latex && `${mark}{${latex}}`;
const scripts = (element: XmlElement): string => script('_', part(element, 'sub')) + script('^', part(element, 'sup'));

/** A base that ends in a script needs braces, or LaTeX sees a double script. */
function base(element: XmlElement): string {
  const latex = part(element, 'e');
  return /^(\\?[\p{L}\p{N}]+|\\left.*\\right(.|\\\}))$/u.test(latex) ? latex : `{${latex}}`;
}

function run(element: XmlElement): string {
  const text = childElements(element, 't').map(textOf).join('');
  if (descendants(element, 'nor').length > 0 && /[\p{L}\p{N}]/u.test(text))
    return `\\text{${text.replace(/[{}%#$_&]/g, '\\$&')}}`;
  const isUpright = descendants(element, 'sty')[0]?.attributes.val === 'p';
  if (isUpright && FUNCTION_NAME.test(text)) return `\\${text} `;
  const alphabet = ALPHABETS[descendants(element, 'scr')[0]?.attributes.val ?? ''];
  const latex = latexCharacters(text.replace(/\s/g, TYPED_SPACE));
  return alphabet ? latex.replace(/(?<![\\a-z])[a-z]+/gi, `\\${alphabet}{$&}`) : latex;
}

function functionName(latex: string): string {
  return latex.replace(/^[a-z]{2,}/i, (name) => (FUNCTION_NAME.test(name) ? `\\${name}` : `\\operatorname{${name}}`));
}

function limit(element: XmlElement, mark: '_' | '^'): string {
  const [main, bound] = [part(element, 'e'), part(element, 'lim')];
  if (/^(\\?[a-z]{2,}$|\\(under|over)brace)/i.test(main)) return main + script(mark, bound);
  return `\\${mark === '_' ? 'underset' : 'overset'}{${bound}}{${main}}`;
}

function fraction(element: XmlElement): string {
  const [top, bottom] = [part(element, 'num'), part(element, 'den')];
  return `${option(element, 'type') === 'noBar' ? '\\genfrac{}{}{0pt}{}' : '\\frac'}{${top}}{${bottom}}`;
}

function delimited(element: XmlElement): string {
  const fence = (name: string, usual: string): string => latexCharacters(option(element, name) ?? usual) || '.';
  return `\\left${fence('begChr', '(')}${parts(element, 'e').join(fence('sepChr', '|'))}\\right${fence('endChr', ')')}`;
}

function grouped(element: XmlElement): string {
  const character = option(element, 'chr') ?? '⏟';
  if ('⏟⏞'.includes(character)) return `\\${character === '⏟' ? 'under' : 'over'}brace{${part(element, 'e')}}`;
  return `\\${option(element, 'pos') === 'top' ? 'over' : 'under'}set{${latexCharacters(character)}}{${part(element, 'e')}}`;
}

const environment = (name: string, rows: string[]): string => `\\begin{${name}}${rows.join(' \\\\ ')}\\end{${name}}`;
const matrixRows = (element: XmlElement): string[] =>
  childElements(element, 'mr').map((row) => parts(row, 'e').join(' & '));

/** Word also wraps a lone equation in an array, to number it: what follows a `#` is the number. */
function equationArray(element: XmlElement): string {
  const rows = parts(element, 'e').map((row) => row.replaceAll('\\#', ' \\qquad '));
  return rows.length === 1 ? rows[0]! : environment('aligned', rows).replaceAll('\\&', '&');
}

const CONSTRUCTS: Record<string, (element: XmlElement) => string> = {
  r: run,
  f: fraction,
  d: delimited,
  groupChr: grouped,
  sSub: (e) => base(e) + scripts(e),
  sSup: (e) => base(e) + scripts(e),
  sSubSup: (e) => base(e) + scripts(e),
  sPre: (e) => `{}${scripts(e)}${base(e)}`,
  rad: (e) => `\\sqrt${part(e, 'deg') && `[${part(e, 'deg')}]`}{${part(e, 'e')}}`,
  nary: (e) => `${latexCharacters(option(e, 'chr') ?? '∫').trim()}${scripts(e)} ${part(e, 'e')}`,
  func: (e) => `${functionName(part(e, 'fName'))} ${part(e, 'e')}`,
  limLow: (e) => limit(e, '_'),
  limUpp: (e) => limit(e, '^'),
  acc: (e) => `\\${ACCENTS[option(e, 'chr') ?? ''] ?? 'hat'}{${part(e, 'e')}}`,
  bar: (e) => `\\${option(e, 'pos') === 'top' ? 'over' : 'under'}line{${part(e, 'e')}}`,
  borderBox: (e) => `\\boxed{${part(e, 'e')}}`,
  m: (e) => environment('matrix', matrixRows(e)),
  eqArr: equationArray,
};

function contents(parent: XmlElement | undefined): string {
  const isContent = ({ name }: XmlElement): boolean => !/Pr$|^del$|^moveFrom$/.test(name);
  return childElements(parent)
    .filter(isContent)
    .map((element) => (Object.hasOwn(CONSTRUCTS, element.name) ? CONSTRUCTS[element.name]! : contents)(element))
    .join('');
}

/** Office Math as LaTeX: an `oMath` is inline, and each one in an `oMathPara` is displayed. */
export function equationSpans(element: XmlElement): Span[] {
  const display = element.name === 'oMathPara';
  return (display ? descendants(element, 'oMath') : [element]).map((equation) => {
    const latex = contents(equation)
      .replace(/(?<=\p{L}{2})\t+(?=\p{L})/gu, '\\ ')
      .replace(/\s+/g, ' ');
    return formulaSpan(latex.replace(/(?<!\\) (?=[}^_]|$)/g, '').trimStart(), display);
  });
}
