import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { gridTable, plainText, spanCount, type Block, type GridCell } from '../../../model/index.js';
import { chosenAlternative } from '../../office/markup.js';
import { equationSpans } from '../../office/omml.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { asOpeningLetters } from '../shift.js';
import { isKept, readRuns } from './runs.js';
import type { ParagraphContent, Story } from './story.js';
import { valueOf, type RunFormat } from './styles.js';

const BLOCK_NAMES = ['p', 'tbl', 'altChunk', 'oMathPara', 'oMath'];
const MONOSPACED = /courier|consolas|menlo|monaco|lucida console|\b(mono|code)\b/i;
const CODE_LIKE = /[;{}]\s*$|\w\(.{0,200}\)|\s=\s|^\s{2,}\S{1,20}(\s\S+){0,5}$/m;

/** The elements of these names, found through content controls, insertions and other wrappers. */
function* elementsIn(parents: Iterable<XmlElement>, names: string[]): Generator<XmlElement> {
  for (const element of parents) {
    if (names.includes(element.name)) yield element;
    else if (element.name === 'AlternateContent') yield* elementsIn(childElements(chosenAlternative(element)), names);
    else if (isKept(element)) yield* elementsIn(childElements(element), names);
  }
}

function gridRow(row: XmlElement, story: Story): GridCell[] {
  const cells = Array<GridCell>(spanCount(valueOf(row, 'trPr', 'gridBefore'), 0)).fill([]);
  for (const cell of elementsIn(childElements(row), ['tc'])) {
    const properties = child(cell, 'tcPr');
    const continues = (name: string): boolean => !!child(properties, name) && valueOf(properties, name) !== 'restart';
    const blocks = child(properties, 'cellDel') ? [] : blocksOf(cell, story);
    const side = continues('vMerge') ? 'above' : continues('hMerge') && 'left';
    cells.push(side && blocks.length === 0 ? side : blocks);
    cells.push(...Array<GridCell>(spanCount(valueOf(properties, 'gridSpan')) - 1).fill('left'));
  }
  return cells;
}

function readTable(table: XmlElement, story: Story): Block[] {
  const rows = [...elementsIn(childElements(table), ['tr'])].filter((row) => !child(row, 'trPr', 'del'));
  return gridTable(rows.map((row) => gridRow(row, story)));
}

/** A typewriter face alone does not make code: whole contracts and screenplays are set in one. */
function looksLikeCode({ spans }: ParagraphContent): boolean {
  const isMonospaced = ({ font = '', text }: RunFormat & { text: string }): boolean =>
    MONOSPACED.test(font) || !text.trim();
  return spans.every(isMonospaced) && CODE_LIKE.test(plainText(spans));
}

function finishParagraph(properties: XmlElement | undefined, content: ParagraphContent, story: Story): Block[] {
  const { paragraph } = story.styles.paragraph(properties);
  const isBareSectionBreak = content.spans.length === 0 && child(properties, 'sectPr');
  const list = isBareSectionBreak ? undefined : story.numbering.next(paragraph, valueOf(properties, 'pStyle'));
  const role = { ...paragraph, list, code: paragraph.code || looksLikeCode(content) };
  return [...paragraphBlocks(content.spans, role), ...content.anchored];
}

export function readBlocks(elements: Iterable<XmlElement>, story: Story): Block[] {
  const blocks: Block[][] = [];
  let content: ParagraphContent = { spans: [], anchored: [] };
  const finish = (properties?: XmlElement): void => {
    blocks.push(finishParagraph(properties, content, story));
    content = { spans: [], anchored: [] };
  };
  for (const element of elementsIn(elements, BLOCK_NAMES)) {
    if (element.name === 'p') {
      const properties = child(element, 'pPr');
      const { run, paragraph: format } = story.styles.paragraph(properties);
      readRuns(element, { font: run.font, hidden: run.hidden, strike: run.strike, size: run.size }, story, content);
      if (format.isDropCapital) content.spans = asOpeningLetters(content.spans);
      // A paragraph whose mark is deleted runs on into the next, and takes that one's properties.
      else if (!child(properties, 'rPr', 'del') && !child(properties, 'rPr', 'moveFrom')) finish(properties);
      continue;
    }
    finish();
    if (element.name === 'tbl') blocks.push(readTable(element, story));
    else if (element.name === 'altChunk') blocks.push(story.links.graphics.get(element.attributes.id ?? '') ?? []);
    else blocks.push(paragraphBlocks(equationSpans(element)));
  }
  finish();
  return blocks.flat();
}

export function blocksOf(container: XmlElement | undefined, story: Story): Block[] {
  return readBlocks(childElements(container), story);
}
