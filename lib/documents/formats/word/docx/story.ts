import type { Block } from '../../office/blocks.js';
import type { Span } from '../../office/inline.js';
import type { Margins } from '../../office/margins.js';
import type { PartLinks } from '../../office/part.js';
import type { XmlElement } from '../../../containers/xml.js';
import type { Fields } from '../fields.js';
import type { Numbering } from './numbering.js';
import type { Styles } from './styles.js';

/** What reading one flow of text needs: the body, a header, or the notes of one kind. */
export interface Story {
  styles: Styles;
  numbering: Numbering;
  margins: Margins;
  links: PartLinks;
  fields: Fields;
  /** The mark for a `footnoteReference`, `endnoteReference` or `commentReference`. */
  noteMark(reference: XmlElement): Span | undefined;
  /** Reads a text box. Passed in, because paragraphs and text boxes contain each other. */
  blocksOf: (container: XmlElement, story: Story) => Block[];
}

/** A paragraph's own text, and the text boxes, charts and diagrams anchored in it. */
export interface ParagraphContent {
  spans: Span[];
  anchored: Block[];
}
