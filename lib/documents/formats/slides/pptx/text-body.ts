import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { bulletInFont, plainText, type Block } from '../../../model/index.js';
import { runsIn } from '../../office/drawing-text.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { externalUrl, type PartLinks } from '../../office/part.js';
import { AutoNumbers } from '../auto-numbers.js';

const DEEPEST_LEVEL = 8;

/** `listStyles` are where a paragraph that says nothing of bullets looks, nearest first. */
export function textBodyBlocks(
  body: XmlElement | undefined,
  links: PartLinks,
  listStyles: (XmlElement | undefined)[] = [child(body, 'lstStyle')],
): Block[] {
  const numbers = new AutoNumbers();
  return childElements(body, 'p').flatMap((line) => {
    const spans = runsIn(line, (id) => externalUrl(links, id));
    if (!plainText(spans).trim()) return [];
    const properties = child(line, 'pPr');
    const level = Math.min(Math.abs(parseInt(properties?.attributes.lvl ?? '')) || 0, DEEPEST_LEVEL);
    const settings = [properties, ...listStyles.map((style) => child(style, `lvl${level + 1}pPr`))].flatMap((source) =>
      childElements(source),
    );
    const bullet = settings.find(({ name }) => /^bu(None|AutoNum|Char|Blip)$/.test(name));
    const font = settings.find(({ name }) => name.startsWith('buFont'))?.attributes.typeface;
    const { type: scheme = '', startAt = 1, char = '' } = bullet?.attributes ?? {};
    const label = numbers.next(level, bullet?.name === 'buAutoNum' ? { scheme, start: Number(startAt) } : undefined);
    return paragraphBlocks(
      spans,
      bullet && bullet.name !== 'buNone' ? { list: { level, label, bullet: bulletInFont(char, font) } } : {},
    );
  });
}
