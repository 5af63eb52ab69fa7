import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { pictureSpan, setApart, type Block } from '../../../model/index.js';
import { runsIn } from '../../office/drawing-text.js';
import { WARNINGS } from '../../office/margins.js';
import { chosenAlternative } from '../../office/markup.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { drawingPicture, graphicBlocks, relatedPicture } from '../../office/part.js';
import type { ParagraphContent, Story } from './story.js';

/** Reads a DrawingML or VML drawing. `frame` is the description of the whole drawing. */
export function readDrawing(parent: XmlElement, story: Story, content: ParagraphContent, frame?: XmlElement): void {
  const { links, margins } = story;
  for (const element of childElements(parent)) {
    const { name, attributes } = element;
    const graphic = name === 'graphicData' || name === 'graphicFrame' ? graphicBlocks(links, element) : undefined;
    if (graphic) content.anchored.push(...graphic);
    else if (name === 'txbxContent')
      content.anchored.push(...story.blocksOf(element, { ...story, fields: story.fields.forInnerFlow() }));
    else if (name === 'txBody') content.anchored.push(...shapeText(element));
    else if (name === 'textpath') content.anchored.push(...paragraphBlocks([{ text: attributes.string ?? '' }]));
    else if (name === 'pic') {
      content.spans.push(
        ...setApart(drawingPicture(links, element, parent.name === 'graphicData' ? frame : undefined)),
      );
    } else if (name === 'imagedata' && attributes.id) {
      content.spans.push(...setApart(pictureSpan(parent.attributes.alt, relatedPicture(links, attributes.id))));
    } else if (name === 'OLEObject' || name === 'objectEmbed') margins.warnings.add(WARNINGS.embeddedObject);
    else {
      const inner = name === 'AlternateContent' ? chosenAlternative(element) : element;
      if (inner) readDrawing(inner, story, content, child(element, 'docPr') ?? frame);
    }
  }
}

/** Shapes pasted from PowerPoint keep their DrawingML text. */
function shapeText(body: XmlElement): Block[] {
  return childElements(body, 'p').flatMap((line) => paragraphBlocks(runsIn(line)));
}
