import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { paragraphBlocks, type Block } from '../../office/blocks.js';
import { pictureSpan, type Span } from '../../office/inline.js';
import { WARNINGS } from '../../office/margins.js';
import { chosenAlternative, drawingPicture, externalUrl, graphicBlocks } from '../../office/part.js';
import type { ParagraphContent, Story } from './story.js';

function addPicture(picture: Span, { spans }: ParagraphContent): void {
  spans.push({ text: ' ' }, picture, { text: ' ' });
}

/** Reads a DrawingML or VML drawing. `frame` is the description of the whole drawing. */
export function readDrawing(parent: XmlElement, story: Story, content: ParagraphContent, frame?: XmlElement): void {
  const { links, margins } = story;
  for (const element of childElements(parent)) {
    const { name, attributes } = element;
    const graphic = name === 'graphicData' || name === 'graphicFrame' ? graphicBlocks(links, element) : undefined;
    if (graphic) content.anchored.push(...graphic);
    else if (name === 'txbxContent') content.anchored.push(...story.blocksOf(element, { ...story, fields: [] }));
    else if (name === 'txBody') content.anchored.push(...shapeText(element));
    else if (name === 'textpath') content.anchored.push(...paragraphBlocks([{ text: attributes.string ?? '' }]));
    else if (name === 'pic') {
      addPicture(drawingPicture(links, element, parent.name === 'graphicData' ? frame : undefined), content);
    } else if (name === 'imagedata' && attributes.id) {
      addPicture(pictureSpan(parent.attributes.alt, externalUrl(links, attributes.id)), content);
    } else if (name === 'OLEObject' || name === 'objectEmbed') margins.warnings.add(WARNINGS.embeddedObject);
    else {
      const inner = name === 'AlternateContent' ? chosenAlternative(element) : element;
      if (inner) readDrawing(inner, story, content, child(element, 'docPr') ?? frame);
    }
  }
}

/** Shapes pasted from PowerPoint keep their DrawingML text. */
function shapeText(body: XmlElement): Block[] {
  return childElements(body, 'p').flatMap((line) =>
    paragraphBlocks([{ text: descendants(line, 't').map(textOf).join('') }]),
  );
}
