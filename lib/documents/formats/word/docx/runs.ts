import { child, childElements, descendants, textOf, type XmlElement } from '../../../containers/xml.js';
import { checkBox, inFont, symbolCharacter, type Span } from '../../../model/index.js';
import { WARNINGS } from '../../office/margins.js';
import { chosenAlternative } from '../../office/markup.js';
import { equationSpans } from '../../office/omml.js';
import { externalUrl } from '../../office/part.js';
import { shiftOf } from '../shift.js';
import { readDrawing } from './drawings.js';
import type { ParagraphContent, Story } from './story.js';
import { isSet, valueOf, type RunFormat } from './styles.js';

const CHARACTERS = new Map(Object.entries({ tab: '\t', ptab: '\t', br: '\n', cr: '\n', noBreakHyphen: '-' }));

/** The state of a legacy check box or drop-down, which has no result text. */
function formValue(form: XmlElement | undefined): string {
  const [box, list] = [child(form, 'checkBox'), child(form, 'ddList')];
  if (box) return checkBox(isSet(child(box, 'checked') ?? child(box, 'default')));
  const chosen = Number(valueOf(list, 'result') ?? valueOf(list, 'default') ?? 0);
  return childElements(list, 'listEntry')[chosen]?.attributes.val ?? '';
}

function addText(
  text: string,
  format: RunFormat,
  story: Story,
  { spans }: ParagraphContent,
  kind?: Span['kind'],
): void {
  if (!story.fields.shows(text)) return;
  const { hidden, link = story.fields.link, bold, italic, strike, code, script, font, rise, size } = format;
  if (!hidden) spans.push({ text, kind, link, bold, italic, strike, code, script, font, shifted: shiftOf(rise, size) });
  else if (text.trim()) story.margins.warnings.add(WARNINGS.hiddenText);
}

function endField(format: RunFormat, story: Story, content: ParagraphContent): void {
  for (const { text, kind } of story.fields.end()) addText(text, format, story, content, kind);
}

function readFieldCharacter(element: XmlElement, format: RunFormat, story: Story, content: ParagraphContent): void {
  const { fldCharType } = element.attributes;
  if (fldCharType === 'begin') {
    addText(formValue(child(element, 'ffData')), {}, story, content);
    story.fields.begin();
  } else if (fldCharType === 'end') endField(format, story, content);
  else story.fields.separate();
}

function readElement(element: XmlElement, format: RunFormat, story: Story, content: ParagraphContent): void {
  const { name, attributes } = element;
  switch (name) {
    case 'r':
      return readRuns(element, story.styles.run(child(element, 'rPr'), format), story, content);
    case 't':
      return addText(inFont(textOf(element).replace(/\r?\n/g, ' '), format.font), format, story, content);
    case 'sym':
      return addText(
        symbolCharacter(attributes.font ?? '', parseInt(attributes.char ?? '20', 16)),
        format,
        story,
        content,
      );
    case 'rt':
      return;
    case 'ruby':
      readRuns(element, format, story, content);
      return addText(`(${descendants(child(element, 'rt'), 't').map(textOf).join('')})`, format, story, content);
    case 'hyperlink': {
      const url = externalUrl(story.links, attributes.id);
      const link = url && attributes.anchor ? `${url}#${attributes.anchor}` : url;
      return readRuns(element, { ...format, link }, story, content);
    }
    case 'fldChar':
      return readFieldCharacter(element, format, story, content);
    case 'instrText':
      return story.fields.instruct(textOf(element), format.font);
    case 'fldSimple':
      story.fields.begin(attributes.instr);
      story.fields.separate();
      readRuns(element, format, story, content);
      return endField(format, story, content);
    case 'oMath':
    case 'oMathPara':
      story.fields.fill();
      return void content.spans.push(...equationSpans(element));
    case 'footnoteReference':
    case 'endnoteReference':
    case 'commentReference':
      return void content.spans.push(story.markOf(element) ?? { text: '' });
    case 'drawing':
    case 'pict':
    case 'object':
      story.fields.fill();
      return readDrawing(element, story, content);
    case 'AlternateContent':
      return readRuns(chosenAlternative(element), format, story, content);
    default:
      if (CHARACTERS.has(name)) addText(CHARACTERS.get(name)!, format, story, content);
      else if (isKept(element)) readRuns(element, format, story, content);
  }
}

/** False for properties, and for what accepting all tracked changes removes. Any other wrapper is read through. */
export function isKept({ name }: XmlElement): boolean {
  return !name.endsWith('Pr') && name !== 'del' && name !== 'moveFrom';
}

/** Adds the inline content of `parent` to `content`. */
export function readRuns(
  parent: XmlElement | undefined,
  format: RunFormat,
  story: Story,
  content: ParagraphContent,
): void {
  for (const element of childElements(parent)) readElement(element, format, story, content);
}
