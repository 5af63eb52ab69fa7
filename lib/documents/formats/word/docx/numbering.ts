import { child, childElements, descendants, type XmlElement } from '../../../containers/xml.js';
import type { ParagraphRole } from '../../office/paragraphs.js';
import { LEVELS, nextNumber, type Level, type List } from '../list-numbers.js';
import { fontOf, isSet, valueOf, type ParagraphFormat, type Styles } from './styles.js';

const byAttribute = (elements: XmlElement[], name: string): Map<string | undefined, XmlElement> =>
  new Map(elements.map((element) => [element.attributes[name], element]));

function levelOf(index: number, shared: XmlElement | undefined, override: XmlElement | undefined): Level {
  const level = child(override, 'lvl') ?? shared;
  return {
    format: descendants(level, 'numFmt').at(-1)?.attributes.val ?? (level ? 'decimal' : 'bullet'),
    pattern: valueOf(level, 'lvlText') ?? `%${index + 1}.`,
    start: Number(valueOf(override, 'startOverride') ?? valueOf(level, 'start') ?? 0) || 0,
    restartedAbove: Number(valueOf(level, 'lvlRestart') ?? index),
    digitsOnly: isSet(child(level, 'isLgl')),
    styleId: valueOf(level, 'pStyle'),
    font: fontOf(child(level, 'rPr', 'rFonts')),
  };
}

/** Counts list items and numbered headings in document order, to give the numbers that Word displays. */
export class Numbering {
  private readonly instances;
  private readonly definitions;
  private readonly lists = new Map<string, List>();
  private readonly counts = new Map<XmlElement | undefined, List['counts']>();

  constructor(
    root: XmlElement | undefined,
    private readonly styles: Styles,
  ) {
    this.instances = byAttribute(childElements(root, 'num'), 'numId');
    this.definitions = byAttribute(childElements(root, 'abstractNum'), 'abstractNumId');
  }

  next({ numberingId, listLevel }: ParagraphFormat, styleId: string | undefined): ParagraphRole['list'] {
    if (!numberingId || numberingId === '0' || !this.instances.has(numberingId)) return undefined;
    const list = this.list(numberingId);
    const index = listLevel ?? Math.max(styleId ? list.levels.findIndex((level) => level.styleId === styleId) : 0, 0);
    return nextNumber(list, index);
  }

  private definition(numberingId: string | undefined): XmlElement | undefined {
    return this.definitions.get(valueOf(this.instances.get(numberingId), 'abstractNumId'));
  }

  private list(id: string): List {
    let list = this.lists.get(id);
    if (list) return list;
    const own = this.definition(id);
    const linkedId = this.styles.style(valueOf(own, 'numStyleLink')).paragraph.numberingId;
    const definition = (linkedId && this.definition(linkedId)) || own;
    const shared = byAttribute(childElements(definition, 'lvl'), 'ilvl');
    const overrides = byAttribute(childElements(this.instances.get(id), 'lvlOverride'), 'ilvl');
    if (!this.counts.has(definition)) this.counts.set(definition, []);
    const indexes = [...Array(LEVELS).keys()];
    list = {
      levels: indexes.map((index) => levelOf(index, shared.get(`${index}`), overrides.get(`${index}`))),
      counts: this.counts.get(definition)!,
      restarts: new Set(indexes.filter((index) => child(overrides.get(`${index}`), 'startOverride'))),
    };
    this.lists.set(id, list);
    return list;
  }
}
