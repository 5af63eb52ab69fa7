import type { Relationship } from '../../../containers/office-package.js';
import { child, parseXml, textOf, type XmlElement } from '../../../containers/xml.js';
import { inlinesOf, lazyPicture, spansOf, type Block, type Span } from '../../../model/index.js';
import { markupCharset } from '../../../text/decode-markup.js';
import { decodeText } from '../../../text/decode.js';
import type { BlockResult } from '../../../types.js';
import { Margins, WARNINGS } from '../../office/margins.js';
import { xmlMetadata } from '../../office/metadata.js';
import type { PackedPicture } from '../../office/packed-pictures.js';
import { blocksOf } from '../docx/body.js';
import { Numbering } from '../docx/numbering.js';
import type { Story } from '../docx/story.js';
import { Styles } from '../docx/styles.js';
import { Fields } from '../fields.js';
import { modernise, type Gathered } from './modernise.js';

const STYLES = /<(\w+:|)styles[\s>][^]*?<\/\1styles>/;

function attachPictures(blocks: Block[], data: Gathered['pictures']): void {
  for (const inline of inlinesOf(blocks)) {
    for (const span of spansOf(inline)) {
      const { member = '' }: PackedPicture = span.picture ?? {};
      const stored = data.get(member);
      if (stored) span.picture = lazyPicture(() => Buffer.from(textOf(stored), 'base64'));
    }
  }
}

/** Word 2003 XML, which many report generators still write under the name `.doc`. */
export function readWordml(bytes: Buffer): BlockResult {
  const { text: xml, warnings } = decodeText(bytes, markupCharset(bytes));
  const root = parseXml(xml);
  if (!child(root, 'body')) throw new Error('the file has no document body');
  const gathered: Gathered = { addresses: new Set(), pictures: new Map(), notes: [], runningTexts: [] };
  modernise(root, gathered);

  const margins = new Margins();
  for (const warning of warnings) margins.warnings.add(warning);
  if (!/<\/(\w+:)?wordDocument\s*>/.test(xml.slice(-1024))) margins.warnings.add(WARNINGS.cutShort);
  const styles = new Styles(
    (STYLES.exec(xml)?.[0] ?? '').replace(
      /(<\/?(?:\w+:)?)(listPr|ilfo)\b/g,
      (_, start: string, name) => start + (name === 'ilfo' ? 'numId' : 'numPr'),
    ),
  );
  const relationships = new Map<string, Relationship>();
  for (const target of gathered.addresses) relationships.set(target, { type: '', target, external: true });

  const markOf = ({ attributes }: XmlElement): Span | undefined => {
    const note = gathered.notes[Number(attributes.id)];
    if (!note) return undefined;
    const blocks = blocksOf(note, story());
    const { author, createdate: date } = note.attributes;
    if (note.name === 'comment') return margins.comment({ author, date, blocks });
    return note.name === 'endnote' ? margins.endnote(blocks) : margins.footnote(blocks);
  };
  const story = (isRunningText = false): Story => ({
    styles,
    margins,
    numbering: new Numbering(child(root, 'numbering'), styles),
    links: { relationships, graphics: new Map() },
    fields: new Fields(margins.warnings, isRunningText),
    markOf,
    blocksOf,
  });
  for (const area of gathered.runningTexts)
    margins.runningText(area.name === 'hdr' ? 'Header' : 'Footer', blocksOf(area, story(true)));
  const result = margins.around(blocksOf(child(root, 'body'), story()));
  attachPictures(result.blocks, gathered.pictures);
  return { ...result, metadata: xmlMetadata(child(root, 'DocumentProperties')) };
}
