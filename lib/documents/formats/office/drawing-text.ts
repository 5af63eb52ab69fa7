import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { inFont, isBlank, joinInlines, type Span } from '../../model/index.js';
import { chosenAlternative, isOn } from './markup.js';
import { equationSpans } from './omml.js';

/** The address that a relationship id stands for. */
type UrlOf = (id: string | undefined) => string | undefined;

function runSpan(run: XmlElement, urlOf: UrlOf): Span {
  const properties = child(run, 'rPr');
  const { b, i, strike = 'noStrike', baseline = '' } = properties?.attributes ?? {};
  const rise = parseFloat(baseline);
  const symbolFont = child(properties, 'sym')?.attributes.typeface;
  const text = textOf(child(run, 't')).replace(/[\uf020-\uf0ff]+/g, (symbols) => inFont(symbols, symbolFont));
  return {
    text: inFont(text, child(properties, 'latin')?.attributes.typeface).replace(/\v|_x000B_/g, '\n'),
    bold: isOn(b),
    italic: isOn(i),
    strike: strike !== 'noStrike',
    script: rise ? (rise > 0 ? 'sup' : 'sub') : undefined,
    link: urlOf(child(properties, 'hlinkClick')?.attributes.id),
  };
}

/** The runs of a DrawingML paragraph, on a slide or in a chart, a diagram or a shape. */
export function runsIn(parent: XmlElement | undefined, urlOf: UrlOf = () => undefined): Span[] {
  return childElements(parent).flatMap((element) => {
    const { name } = element;
    if (name === 'fld' && element.attributes.type === 'slidenum') return [];
    if (name === 'r' || name === 'fld') return runSpan(element, urlOf);
    if (name === 'br') return { text: '\n' };
    if (name === 'oMath' || name === 'oMathPara') return equationSpans(element);
    if (name === 'AlternateContent') return runsIn(chosenAlternative(element), urlOf);
    return name === 'm' ? runsIn(element, urlOf) : [];
  });
}

/** All the paragraphs below `holder`, without the emphasis that labels have as a matter of course. */
export function labelSpans(holder: XmlElement | undefined, separator: Span): Span[] {
  const lines = descendants(holder, 'p').map((line) =>
    runsIn(line).map((span) => ({ ...span, bold: false, italic: false })),
  );
  const spans = joinInlines(
    lines.filter((line) => !isBlank(line)),
    separator,
  );
  return spans.map((span) => (span.text === '\n' ? separator : span));
}
