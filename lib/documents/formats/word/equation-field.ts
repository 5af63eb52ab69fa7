// Word's EQ field, which drew fractions, roots and phonetic guides before there was an equation editor.
import { formulaSpan, type Span } from '../../model/index.js';
import { latexCharacters } from '../office/latex-symbols.js';

/** A switch such as `\f`, with its options, such as `\up 8`, and its arguments. */
interface Construct {
  name: string;
  options: string;
  parts: Term[][];
}

type Term = string | Construct;

const FORMAT_SWITCH = /\\\*\s*(?:"[^"]*"|\S+)\s*/g;
const CONSTRUCT = /\\([abdfilorsx])((?:\s*\\[a-z]{2}\s*(?:-?\d+|\\[^a-z\s])?)*)\s*\(/iy;
/** Deeper than anyone nests by hand. */
const DEEPEST = 20;

/** The arguments up to the bracket that closes them. Where the comma is the decimal sign, semicolons part them. */
function parse(source: string, cursor: { at: number }, depth = 0): Term[][] {
  const parts: Term[][] = [[]];
  const separator = source.includes(';') ? ';' : ',';
  for (let brackets = 0; cursor.at < source.length;) {
    CONSTRUCT.lastIndex = cursor.at;
    const [opening, name = '', options = ''] = (depth < DEEPEST && CONSTRUCT.exec(source)) || [];
    const character = source[cursor.at]!;
    cursor.at += opening?.length ?? 1;
    if (opening) parts.at(-1)!.push({ name: name.toLowerCase(), options, parts: parse(source, cursor, depth + 1) });
    else if (character === '\\') parts.at(-1)!.push(source.charAt(cursor.at++));
    else if (depth > 0 && brackets === 0 && character === ')') break;
    else if (depth > 0 && brackets === 0 && character === separator) parts.push([]);
    else {
      brackets += Number(character === '(') - Number(character === ')');
      parts.at(-1)!.push(character);
    }
  }
  return parts;
}

function bracketed(inner: string, options: string): string {
  const given = (side: string): string | undefined => new RegExp(`\\\\${side}\\s*\\\\(.)`, 'i').exec(options)?.[1];
  const [both, left, right] = [given('bc'), given('lc'), given('rc')];
  const open = left ?? both ?? (right ? '' : '(');
  const close = right ?? (left ? '' : (')]}>'['([{<'.indexOf(open)] ?? open));
  return `\\left${latexCharacters(open) || '.'}${inner}\\right${latexCharacters(close) || '.'}`;
}

function latexOf(terms: Term[]): string {
  return terms
    .map((term) => (typeof term === 'string' ? latexCharacters(term) : constructLatex(term)))
    .join('')
    .trim();
}

function constructLatex({ name, options, parts }: Construct): string {
  const all = parts.map(latexOf);
  const [first = '', second = '', third = ''] = all;
  switch (name) {
    case 'f':
      return `\\frac{${first}}{${second}}`;
    case 'r':
      return all.length > 1 ? `\\sqrt${first && `[${first}]`}{${second}}` : `\\sqrt{${first}}`;
    case 's':
      return all.length > 1 ? `{}^{${first}}_{${second}}` : `{}${/\\do/i.test(options) ? '_' : '^'}{${first}}`;
    case 'i':
      return `\\${/\\su/i.test(options) ? 'sum' : /\\pr/i.test(options) ? 'prod' : 'int'}_{${first}}^{${second}} ${third}`;
    case 'b':
      return bracketed(all.join(','), options);
    case 'x':
      return `\\${/\\to/i.test(options) ? 'overline' : /\\bo/i.test(options) ? 'underline' : 'boxed'}{${first}}`;
    case 'a': {
      const columns = Number(/\\co\s*(\d+)/i.exec(options)?.[1]) || 1;
      const cells = all.map((cell, at) => (at === 0 ? '' : at % columns ? ' & ' : ' \\\\ ') + cell);
      return `\\begin{matrix}${cells.join('')}\\end{matrix}`;
    }
    case 'o':
      return all.length > 1 ? `\\overset{${second}}{${first}}` : first;
    default:
      return all.join(',');
  }
}

const textIn = (terms: Term[]): string =>
  terms.map((term) => (typeof term === 'string' ? term : term.parts.map(textIn).join(' '))).join('');

/** Overstriking is how Word sets a reading above a word, and a digit in a circle: these are text, not formulas. */
function overstruck({ parts }: Construct): string | undefined {
  const [first = [], second = []] = parts;
  const [over] = first;
  if (typeof over === 'object' && over.name === 's') return `${textIn(second)}(${textIn(first)})`;
  return /^[○□△◇]$/.test(textIn(first)) ? `(${textIn(second)})` : undefined;
}

export function equationField(instruction: string): Span[] {
  const [terms = []] = parse(instruction.replace(FORMAT_SWITCH, '').trim(), { at: 0 });
  const [only] = terms;
  const text = terms.length === 1 && typeof only === 'object' && only.name === 'o' ? overstruck(only) : undefined;
  if (text) return [{ text }];
  return terms.every((term) => typeof term === 'string') ? [{ text: terms.join('') }] : [formulaSpan(latexOf(terms))];
}
