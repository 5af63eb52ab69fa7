import { child, childElements, descendants, type XmlElement } from '../../containers/xml.js';
import type { ParagraphRole } from '../../office/blocks.js';
import { escapeText } from '../../office/inline.js';
import { formatNumber } from '../../office/number-format.js';
import { isSet, valueOf, type ParagraphFormat, type Styles } from './styles.js';

interface Level {
  format: string;
  /** Such as `%1.%2.`, where `%n` is the number at level n. */
  pattern: string;
  start: number;
  /** Only the levels above this one restart it. */
  restartedAbove: number;
  digitsOnly: boolean;
  styleId: string | undefined;
}

interface List {
  levels: Level[];
  /** Shared by every list made from one abstract definition, which is how Word continues a count. */
  counts: (number | undefined)[];
  /** Levels whose next item starts afresh. */
  restarts: Set<number>;
}

const LEVELS = 9;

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
    const { levels, counts, restarts } = this.list(numberingId);
    const index = listLevel ?? Math.max(styleId ? levels.findIndex((level) => level.styleId === styleId) : 0, 0);
    const level = levels[index];
    if (!level) return { level: LEVELS, label: '' };

    if (restarts.delete(index)) counts[index] = undefined;
    counts[index] = (counts[index] ?? level.start - 1) + 1;
    levels.forEach(({ start, restartedAbove }, other) => {
      if (other < index) counts[other] ??= start;
      else if (other > index && index < restartedAbove) counts[other] = undefined;
    });
    if (level.format === 'bullet') return { level: index, label: '' };
    const label = level.pattern.replace(/%([1-9])/g, (_, position: string) => {
      const { format, start } = levels[Number(position) - 1]!;
      const shown = level.digitsOnly && format !== 'decimalZero' ? 'decimal' : format;
      return formatNumber(counts[Number(position) - 1] ?? start, shown);
    });
    return label.trim() ? { level: index, label: escapeText(label.trim()) } : undefined;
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
