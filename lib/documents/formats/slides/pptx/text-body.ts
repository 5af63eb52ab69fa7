import { child, childElements, textOf, type XmlElement } from '../../../containers/xml.js';
import { paragraphBlocks, type Block } from '../../office/blocks.js';
import { plainText, type Span } from '../../office/inline.js';
import { equationSpans } from '../../office/omml.js';
import { chosenAlternative, externalUrl, isOn, type PartLinks } from '../../office/part.js';
import { inFont } from '../../../model/symbol-fonts.js';
import { AutoNumbers } from '../auto-numbers.js';

const DEEPEST_LEVEL = 8;

function runSpan(run: XmlElement, links: PartLinks): Span {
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
    link: externalUrl(links, child(properties, 'hlinkClick')?.attributes.id),
  };
}

function spansOf(parent: XmlElement | undefined, links: PartLinks): Span[] {
  return childElements(parent).flatMap((element) => {
    const { name } = element;
    if (name === 'fld' && element.attributes.type === 'slidenum') return [];
    if (name === 'r' || name === 'fld') return runSpan(element, links);
    if (name === 'br') return { text: '\n' };
    if (name === 'oMath' || name === 'oMathPara') return equationSpans(element);
    if (name === 'AlternateContent') return spansOf(chosenAlternative(element), links);
    return name === 'm' ? spansOf(element, links) : [];
  });
}

/** `listStyles` are where a paragraph that says nothing of bullets looks, nearest first. */
export function textBodyBlocks(
  body: XmlElement | undefined,
  links: PartLinks,
  listStyles: (XmlElement | undefined)[] = [child(body, 'lstStyle')],
): Block[] {
  const numbers = new AutoNumbers();
  return childElements(body, 'p').flatMap((paragraph) => {
    const spans = spansOf(paragraph, links);
    if (!plainText(spans).trim()) return [];
    const properties = child(paragraph, 'pPr');
    const level = Math.min(Math.abs(parseInt(properties?.attributes.lvl ?? '')) || 0, DEEPEST_LEVEL);
    const bullet = [properties, ...listStyles.map((style) => child(style, `lvl${level + 1}pPr`))]
      .flatMap((source) => childElements(source))
      .find(({ name }) => /^bu(None|AutoNum|Char|Blip)$/.test(name));
    const { type: scheme = '', startAt = 1 } = bullet?.attributes ?? {};
    const label = numbers.next(level, bullet?.name === 'buAutoNum' ? { scheme, start: Number(startAt) } : undefined);
    return paragraphBlocks(spans, bullet && bullet.name !== 'buNone' ? { list: { level, label } } : {});
  });
}
