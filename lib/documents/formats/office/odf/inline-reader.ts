import { child, childElements, textOf, type XmlElement } from '../../../containers/xml.js';
import { checkBox, inFont, pictureSpan, setApart, spanCount, type Block, type Span } from '../../../model/index.js';
import { PAGE_NUMBER, WARNINGS } from '../margins.js';
import { pictureAt } from '../packed-pictures.js';
import { objectFolder, type OdfPackage } from './package.js';
import type { OdfStyle } from './styles.js';

export const SHAPES = new Set(
  'frame custom-shape g rect ellipse circle line polygon polyline path connector caption measure'.split(' '),
);

/** How LibreOffice keeps the check boxes and drop-downs of a Word form. */
function fieldmarkValue(field: XmlElement): string {
  const values = (name: string): (string | undefined)[] =>
    childElements(field, 'param')
      .filter(({ attributes }) => attributes.name === name)
      .map(({ attributes }) => attributes.value);
  if (field.attributes.type?.endsWith('CHECKBOX')) return checkBox(values('Checkbox_Checked')[0] === 'true');
  return values('Dropdown_ListEntry')[Number(values('Dropdown_Selected')[0])] ?? '';
}

/** Gathers one paragraph's text, and the blocks of the frames and shapes anchored in it. */
export class InlineReader {
  readonly spans: Span[] = [];
  readonly anchored: Block[] = [];

  constructor(
    private readonly file: OdfPackage,
    private readonly blocksOf: (container: XmlElement | undefined) => Block[],
    private readonly isRunningText: boolean,
  ) {}

  read(parent: XmlElement | undefined, style: OdfStyle['text']): void {
    for (const node of parent?.children ?? []) {
      if (typeof node === 'string') this.add(node.replace(/[ \t\r\n]+/g, ' '), style);
      else if (SHAPES.has(node.name)) this.readShape(node);
      else this.readElement(node, style);
    }
  }

  readShape(shape: XmlElement): void {
    const [object, image] = [child(shape, 'object') ?? child(shape, 'object-ole'), child(shape, 'image')];
    const content = object && this.file.objects.get(objectFolder(object.attributes.href));
    if (Array.isArray(content)) this.anchored.push(...content);
    else if (content) this.spans.push(content);
    else if (object) this.file.margins.warnings.add(WARNINGS.embeddedObject);
    // The picture beside a table is only its preview.
    else if (image && !child(shape, 'table')) {
      const alt = textOf(child(shape, 'desc')) || textOf(child(shape, 'title'));
      this.spans.push(...setApart(pictureSpan(alt, pictureAt(image.attributes.href))));
    }
    for (const block of this.blocksOf(shape)) this.anchored.push(block);
  }

  private add(text: string, style: OdfStyle['text']): void {
    if (!style.hidden) this.spans.push({ ...style, text: inFont(text, style.font) });
    else if (text.trim()) this.file.margins.warnings.add(WARNINGS.hiddenText);
  }

  private readElement(element: XmlElement, style: OdfStyle['text']): void {
    const { name, attributes } = element;
    const { margins, styles } = this.file;
    switch (name) {
      case 's':
        return this.add(' '.repeat(spanCount(attributes.c)), style);
      case 'tab':
        return this.add('\t', style);
      case 'line-break':
        return this.add('\n', style);
      case 'span':
        return this.read(element, { ...style, ...styles.resolve('text', attributes['style-name']).text });
      case 'a':
        return this.read(element, { ...style, link: attributes.href });
      case 'control':
        return this.add(this.file.controls.get(attributes.control) ?? '', style);
      case 'fieldmark':
        return this.add(fieldmarkValue(element), style);
      case 'ruby-text':
        return this.add(`(${textOf(element)})`, style);
      case 'note': {
        const kind = attributes['note-class'] === 'endnote' ? 'endnote' : 'footnote';
        return void this.spans.push(margins[kind](this.blocksOf(child(element, 'note-body'))));
      }
      case 'annotation': {
        const [author, date] = ['creator', 'date'].map((field) => textOf(child(element, field)));
        return void this.spans.push(margins.comment({ author, date, blocks: this.blocksOf(element) }));
      }
      case 'page-number':
      case 'page-count':
        return this.add(this.isRunningText ? PAGE_NUMBER : textOf(element), style);
      case 'number':
      case 'script':
        return;
      case 'drop-down':
        return this.add(textOf(element) || (childElements(element)[0]?.attributes.value ?? ''), style);
      default:
        return this.read(element, style);
    }
  }
}
