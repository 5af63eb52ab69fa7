import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import type { ParagraphRole } from '../blocks.js';
import type { TextStyle } from '../inline.js';
import { roleOfStyleName } from '../style-names.js';

export interface OdfStyle {
  role: ParagraphRole;
  text: TextStyle & { hidden?: boolean; font?: string };
  /** Undefined when the style says nothing of lists; empty when it switches numbering off. */
  listStyle?: string;
}

function textStyle(definition: XmlElement | undefined): OdfStyle['text'] {
  const properties = child(definition, 'text-properties')?.attributes ?? {};
  const { 'font-weight': weight, 'font-style': slant, 'text-line-through-style': line, display } = properties;
  const rise = parseFloat(properties['text-position']?.replace(/^super/, '1').replace(/^sub/, '-1') ?? '');
  return {
    ...(weight && { bold: weight === 'bold' || Number(weight) >= 600 }),
    ...(slant && { italic: slant !== 'normal' }),
    ...(line && { strike: line !== 'none' }),
    ...(properties['font-name'] && { font: properties['font-name'] }),
    ...(display && { hidden: display === 'none' }),
    ...(rise ? { script: rise > 0 ? 'sup' : 'sub' } : {}),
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
    style.role = { ...parent.role, ...roleOfStyleName(name!.replaceAll('_20_', ' ')) };
    style.text = { ...parent.text, ...textStyle(definition) };
    if (family === 'text' && style.role.code) style.text.code = true;
    style.listStyle = definition?.attributes['list-style-name'] ?? parent.listStyle;
    return style;
  }
}
