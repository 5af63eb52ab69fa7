import { setApart, type Block } from '../../../model/index.js';
import type { BlockResult } from '../../../types.js';
import { pictureStore } from '../../office/art-pictures.js';
import type { StreamOf } from '../../office/compound-reader.js';
import { Cursor } from '../../office/cursor.js';
import { Margins } from '../../office/margins.js';
import { artSpans, recordAt } from '../../office/office-art.js';
import { Fields } from '../fields.js';
import { DocFile, rangesOf, type Range } from './file.js';
import { Formatting } from './formatting.js';
import { readLists } from './lists.js';
import { floatingShapes, shapeId } from './objects.js';
import { StoryReader, type DocContext } from './story-reader.js';
import { readWord95 } from './word-95.js';

const ENTRY_BYTES = { footnote: 2, endnote: 2, comment: 30, anchor: 26, textBox: 22 };
const COMMENT_AUTHOR_OFFSET = 20;
const TEXT_BOX_SHAPE_OFFSET = 14;
/** The header story opens with six note separators; then each section has six parts in this order. */
const SECTION_PARTS = ['Header', 'Header', 'Footer', 'Footer', 'Header', 'Footer'] as const;

function blocksOf(
  context: DocContext,
  origin: number,
  range: Pick<Range, 'start' | 'end'> | undefined,
  isRunningText = false,
): Block[] {
  return range
    ? new StoryReader(context, new Fields(context.margins.warnings, isRunningText)).read(
        origin + range.start,
        origin + range.end,
      )
    : [];
}

function anchorNotes(context: DocContext, kind: 'footnote' | 'endnote' | 'comment'): void {
  const { file, margins, anchors } = context;
  const texts = rangesOf(file.table(`${kind}Texts`), 0);
  const authors: string[] = [];
  for (const names = new Cursor(file.table('commentAuthors')); names.hasMore;) authors.push(names.text());
  rangesOf(file.table(`${kind}Marks`), ENTRY_BYTES[kind]).forEach(({ start, data }, index) => {
    anchors.set(start, ({ spans }) => {
      const blocks = blocksOf(context, file.storyStart(kind), texts[index]);
      spans.push(
        kind === 'comment'
          ? margins.comment({ author: authors[data.readUInt16LE(COMMENT_AUTHOR_OFFSET)], blocks })
          : margins[kind](blocks),
      );
    });
  });
}

function anchorDrawings(context: DocContext, story: 'body' | 'header'): void {
  const { file, anchors } = context;
  const drawings = floatingShapes(file);
  const pictures = pictureStore(
    () => recordAt(file.table('drawings'), 0),
    () => file.main,
  );
  // The last entry is a spare that holds no text box.
  const boxes = rangesOf(file.table(`${story}BoxTexts`), ENTRY_BYTES.textBox).slice(0, -1);
  const boxByShape = new Map<number | undefined, Range>(
    boxes.map((box) => [box.data.readUInt32LE(TEXT_BOX_SHAPE_OFFSET), box]),
  );
  for (const { start, data } of rangesOf(file.table(`${story}Anchors`), ENTRY_BYTES.anchor)) {
    anchors.set(file.storyStart(story) + start, (flow) => {
      const id = data.readUInt32LE();
      const shapes = drawings.get(id) ?? [];
      flow.spans.push(...shapes.flatMap((shape) => artSpans(shape, pictures)).flatMap((span) => setApart(span)));
      for (const member of new Set([id, ...shapes.map(shapeId)])) {
        flow.anchored.push(
          ...blocksOf(context, file.storyStart(`${story}Box`), boxByShape.get(member), story === 'header'),
        );
      }
    });
  }
}

export function readDoc(streamOf: StreamOf): BlockResult {
  const file = DocFile.open(streamOf);
  if (!file) return readWord95(streamOf);
  const margins = new Margins();
  const formatting = new Formatting(file);
  const context: DocContext = {
    file,
    margins,
    formatting,
    lists: readLists(file, formatting.fonts),
    anchors: new Map(),
  };
  for (const kind of ['footnote', 'endnote', 'comment'] as const) anchorNotes(context, kind);
  for (const story of ['body', 'header'] as const) anchorDrawings(context, story);

  const body = blocksOf(context, 0, { start: 0, end: file.storyStart('footnote') });
  const runningTexts = rangesOf(file.table('headerTexts'), 0).slice(SECTION_PARTS.length, -1);
  runningTexts.forEach((range, index) => {
    margins.runningText(
      SECTION_PARTS[index % SECTION_PARTS.length]!,
      blocksOf(context, file.storyStart('header'), range, true),
    );
  });
  return margins.around(body);
}
