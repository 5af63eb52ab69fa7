import type { XmlElement } from '../../../containers/xml.js';
import type { Block, Span } from '../../../model/index.js';
import type { Margins } from '../../office/margins.js';
import type { OfficeSpan } from '../../office/paragraphs.js';
import type { PartLinks } from '../../office/part.js';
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
  markOf(reference: XmlElement): Span | undefined;
  /** Reads a text box. Passed in, because paragraphs and text boxes contain each other. */
  blocksOf: (container: XmlElement, story: Story) => Block[];
}

/** A paragraph's own text, and the text boxes, charts and diagrams anchored in it. */
export interface ParagraphContent {
  spans: (OfficeSpan & { font?: string })[];
  anchored: Block[];
}
