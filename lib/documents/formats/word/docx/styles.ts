import { child, childElements, parseXml, type XmlElement } from '../../../containers/xml.js';
import type { Marks } from '../../../model/index.js';
import { isOn } from '../../office/markup.js';
import type { ParagraphRole } from '../../office/paragraphs.js';
import { roleOfStyleName } from '../../office/style-names.js';

export interface RunFormat extends Marks {
  hidden?: boolean;
  font?: string;
  /** In half points, as is `rise`. */
  size?: number;
  rise?: number;
}

export interface ParagraphFormat extends Omit<ParagraphRole, 'list'> {
  numberingId?: string;
  listLevel?: number;
  isDropCapital?: boolean;
}

interface Style {
  paragraph: ParagraphFormat;
  run: RunFormat;
}

const TOGGLES = new Map<string, 'bold' | 'italic' | 'strike' | 'hidden'>([
  ['b', 'bold'],
  ['i', 'italic'],
  ['strike', 'strike'],
  ['dstrike', 'strike'],
  ['vanish', 'hidden'],
]);
const SCRIPTS: Record<string, Marks['script']> = { superscript: 'sup', subscript: 'sub' };
const BODY_OUTLINE_LEVEL = 9;

export function valueOf(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return child(parent, ...path)?.attributes.val;
}

/** A property that is present is on unless it says otherwise. */
export function isSet(property: XmlElement | undefined): boolean {
  return property !== undefined && isOn(property.attributes.val ?? '1');
}

export function fontOf(fonts: XmlElement | undefined): string | undefined {
  return fonts?.attributes.ascii ?? fonts?.attributes.hAnsi;
}

/** Strict files give a length in points, as `4pt`. */
function halfPoints(length = ''): number {
  return parseFloat(length) * (length.endsWith('pt') ? 2 : 1);
}

function runFormat(properties: XmlElement | undefined): RunFormat {
  const format: RunFormat = {};
  for (const property of childElements(properties)) {
    const { name, attributes } = property;
    const toggle = TOGGLES.get(name);
    // LibreOffice writes a `dstrike` that is off after a `strike` that is on.
    if (toggle) format[toggle] ||= isSet(property);
    else if (name === 'vertAlign') format.script = SCRIPTS[attributes.val ?? ''];
    else if (name === 'sz') format.size = halfPoints(attributes.val);
    else if (name === 'position') format.rise = halfPoints(attributes.val);
    else if (name === 'rFonts' && (fontOf(property) ?? attributes.asciiTheme)) format.font = fontOf(property);
  }
  return format;
}

function paragraphFormat(properties: XmlElement | undefined): ParagraphFormat {
  const outline = valueOf(properties, 'outlineLvl');
  const [numberingId, level] = [valueOf(properties, 'numPr', 'numId'), valueOf(properties, 'numPr', 'ilvl')];
  return {
    ...(outline && { heading: Number(outline) < BODY_OUTLINE_LEVEL ? Number(outline) + 1 : undefined }),
    ...(numberingId && { numberingId }),
    ...(level && { listLevel: Number(level) }),
    ...(/^(?:drop|margin)$/.test(child(properties, 'framePr')?.attributes.dropCap ?? '') && { isDropCapital: true }),
  };
}

/** Formatting as it results from a style, the styles it is based on, and direct properties. */
export class Styles {
  /** Unparsed: a template defines hundreds of styles, often larger than the document, which uses a few. */
  private readonly definitions = new Map<string, string>();
  private readonly resolved = new Map<string, Style>();

  constructor(xml: string) {
    const starts = Array.from(xml.matchAll(/<(?:\w+:)?style\s/g), ({ index }) => index);
    for (const [position, start] of starts.entries()) {
      const source = xml.slice(start, starts[position + 1]);
      const [, , id] = /^<[^>]*?styleId=(["'])(.*?)\1/.exec(source) ?? [];
      if (id) this.definitions.set(id.includes('&') ? parseXml(source).attributes.styleId! : id, source);
    }
  }

  paragraph(properties: XmlElement | undefined): Style {
    const { paragraph, run } = this.style(valueOf(properties, 'pStyle'));
    return { paragraph: { ...paragraph, ...paragraphFormat(properties) }, run };
  }

  run(properties: XmlElement | undefined, inherited: RunFormat): RunFormat {
    if (!properties) return inherited;
    return { ...inherited, ...this.style(valueOf(properties, 'rStyle')).run, ...runFormat(properties) };
  }

  style(id: string | undefined): Style {
    const known = id === undefined ? { paragraph: {}, run: {} } : this.resolved.get(id);
    if (known) return known;
    const style: Style = { paragraph: {}, run: {} };
    // Registered first, so that a style based on itself ends the chain.
    this.resolved.set(id!, style);
    const source = this.definitions.get(id!);
    const definition = source === undefined ? undefined : parseXml(source);
    const parent = this.style(valueOf(definition, 'basedOn'));
    const role = roleOfStyleName(valueOf(definition, 'name') ?? id!);
    style.paragraph = { ...parent.paragraph, ...paragraphFormat(child(definition, 'pPr')), ...role };
    style.run = { ...parent.run, ...runFormat(child(definition, 'rPr')) };
    if (role.code && definition?.attributes.type === 'character') style.run.code = true;
    return style;
  }
}
