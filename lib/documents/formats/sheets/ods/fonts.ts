import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { textStyle, type OdfStyle } from '../../office/odf/styles.js';
import { cellFont, PLAIN_FONT, type CellFont } from '../cell-font.js';

type Look = OdfStyle['text'];

/** Styles are based on one another no deeper than this, unless they form a ring. */
const LONGEST_CHAIN = 20;

/** The fonts that the styles of cells and of runs give. */
export class Fonts {
  private readonly styles = new Map<string, { parent?: string; look: Look }>();
  private readonly known = new Map<string, CellFont>();
  private last = { look: {} };

  /** Takes the named styles, which are kept apart from the content. */
  constructor(shared: XmlElement | undefined) {
    for (const style of childElements(child(shared, 'styles'), 'style')) {
      this.addStyle((name) => style.attributes[name]);
      const properties = child(style, 'text-properties')?.attributes;
      if (properties) this.setProperties((name) => properties[name]);
    }
  }

  addStyle(attribute: (name: string) => string | undefined): void {
    const style = { parent: attribute('parent-style-name'), look: {} };
    this.styles.set(attribute('name') ?? '', style);
    this.last = style;
  }

  /** Of the style that was added last. Those that follow belong to a format of numbers, which is no style of ours. */
  setProperties(property: (name: string) => string | undefined): void {
    this.last.look = textStyle(property);
    this.endStyle();
  }

  endStyle(): void {
    this.last = { look: {} };
  }

  /** The font under these styles, each inside the one before. */
  of(...names: (string | undefined)[]): CellFont {
    const key = names.length === 1 ? names[0] : names.join('\n');
    if (key === undefined) return PLAIN_FONT;
    if (!this.known.has(key))
      this.known.set(key, cellFont(names.reduce<Look>((look, name) => ({ ...look, ...this.lookOf(name) }), {})));
    return this.known.get(key)!;
  }

  private lookOf(name: string | undefined, depth = 0): Look {
    const style = name === undefined || depth > LONGEST_CHAIN ? undefined : this.styles.get(name);
    return style ? { ...this.lookOf(style.parent, depth + 1), ...style.look } : {};
  }
}
