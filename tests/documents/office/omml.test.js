import { parseXml } from '#lib/documents/containers/xml.js';
import { equationSpans } from '#lib/documents/formats/office/omml.js';

const r = (text, properties = '') => `<r><rPr>${properties}</rPr><t>${text}</t></r>`;
const tag = (name, content) => `<${name}>${content.startsWith('<') ? content : r(content)}</${name}>`;

/** An Office Math construct from its arguments and options. */
function math(name, parts, options = {}) {
  const settings = Object.entries(options).map(([option, value]) => `<${option} val="${value}"/>`);
  const content = Object.entries(parts).flatMap(([part, values]) => [values].flat().map((value) => tag(part, value)));
  return `<${name}><${name}Pr>${settings.join('')}</${name}Pr>${content.join('')}</${name}>`;
}

test.each([
  ['\\frac{\\alpha}{2}', math('f', { num: 'α', den: '2' })],
  ['{x_{i}}^{2}', math('sSup', { e: math('sSub', { e: 'x', sub: 'i' }), sup: '2' })],
  ['\\sqrt[3]{x}\\sqrt{y}', math('rad', { deg: '3', e: 'x' }) + math('rad', { e: 'y' })],
  ['\\sum_{i=1}^{n} i', math('nary', { sub: 'i=1', sup: 'n', e: 'i' }, { chr: '∑' })],
  ['\\int f', math('nary', { e: 'f' })],
  ['\\left\\{a|b\\right.', math('d', { e: ['a', 'b'] }, { begChr: '{', endChr: '' })],
  ['\\lim_{n\\rightarrow \\infty} a', math('func', { fName: math('limLow', { e: 'lim', lim: 'n→∞' }), e: 'a' })],
  ['\\operatorname{sinc} x', math('func', { fName: 'sinc', e: 'x' })],
  ['\\vec{v}\\overline{z}', math('acc', { e: 'v' }, { chr: '\u20d7' }) + math('bar', { e: 'z' }, { pos: 'top' })],
  ['\\underbrace{a}_{first\\ term}', math('limLow', { e: math('groupChr', { e: 'a' }), lim: r('first') + r(' term') })],
  [
    '\\begin{matrix}1 & 0 \\\\ 0 & 1\\end{matrix}',
    math('m', { mr: [tag('e', '1') + tag('e', '0'), tag('e', '0') + tag('e', '1')] }),
  ],
  ['\\begin{aligned}a&=1 \\\\ b&=2\\end{aligned}', math('eqArr', { e: ['a&amp;=1', 'b&amp;=2'] })],
  ['a=1 \\qquad (2)', math('eqArr', { e: 'a=1#(2)' })],
  ['\\text{5\\% of}\\mathbb{R}', r('5% of', '<nor/>') + r('R', '<scr val="double-struck"/>')],
  ['x+\\pi', r('𝑥+𝜋')],
  ['b', `<del>${r('a')}</del><ins>${r('b')}</ins>`],
])('writes %s', (latex, xml) => {
  expect(equationSpans(parseXml(`<oMath>${xml}</oMath>`))).toEqual([{ text: latex, kind: 'formula' }]);
});
