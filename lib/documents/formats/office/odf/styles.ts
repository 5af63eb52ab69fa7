import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { scriptOfShift, type Marks } from '../../../model/index.js';
import type { ParagraphRole } from '../paragraphs.js';
import { roleOfStyleName } from '../style-names.js';

export interface OdfStyle {
  role: ParagraphRole;
  text: Marks & { hidden?: boolean; font?: string };
  /** Undefined when the style says nothing of lists; empty when it switches numbering off. */
  listStyle?: string;
}

/** As `super 58%` or `-33% 58%`, where the first part is the rise in hundredths of the font's size. */
function scriptOf(position: string): Marks['script'] {
  return scriptOfShift(parseFloat(position.replace(/^super/, '100').replace(/^sub/, '-100')), 100);
}

/** What a style's `text-properties` say, given a way to look each one up. */
export function textStyle(property: (name: string) => string | undefined): OdfStyle['text'] {
  const [weight, slant, position, display] = ['font-weight', 'font-style', 'text-position', 'display'].map(property);
  const lines = ['text-line-through-style', 'text-line-through-type'].flatMap((name) => property(name) ?? []);
  const font = property('font-family')?.replaceAll("'", '') ?? property('font-name');
  return {
    ...(weight && { bold: weight === 'bold' || Number(weight) >= 600 }),
    ...(slant && { italic: slant !== 'normal' }),
    ...(lines.length > 0 && { strike: !lines.includes('none') }),
    ...(font && { font }),
    ...(display && { hidden: display === 'none' }),
    ...(position && { script: scriptOf(position) }),
  };
}

/** The styles in force for one part of an OpenDocument file. Later containers win. */
export class OdfStyles {
  private readonly definitions = new Map<string, XmlElement>();
  private readonly resolved = new Map<string, OdfStyle>();

  constructor(containers: (XmlElement | undefined)[]) {
    for (const style of containers.flatMap((container) => childElements(container))) {
      const { family = style.name, name = '' } = style.attributes;
      this.definitions.set(`${family} ${style.name === 'outline-style' ? '' : name}`, style);
    }
  }

  /** `family` is a style family, `list-style`, or `outline-style` with no name. */
  definition(family: string, name = ''): XmlElement | undefined {
    return this.definitions.get(`${family} ${name}`);
  }

  resolve(family: 'paragraph' | 'text', name: string | undefined): OdfStyle {
    const key = `${family} ${name}`;
    const known = name === undefined ? { role: {}, text: {} } : this.resolved.get(key);
    if (known) return known;
    const style: OdfStyle = { role: {}, text: {} };
    // Registered first, so that a style that is its own parent ends the chain.
    this.resolved.set(key, style);
    const definition = this.definition(family, name);
    const parent = this.resolve(family, definition?.attributes['parent-style-name']);
    style.role = { ...parent.role, ...roleOfStyleName(name!) };
    const properties = child(definition, 'text-properties')?.attributes;
    style.text = { ...parent.text, ...(properties && textStyle((key) => properties[key])) };
    if (family === 'text' && style.role.code) style.text.code = true;
    style.listStyle = definition?.attributes['list-style-name'] ?? parent.listStyle;
    return style;
  }
}
