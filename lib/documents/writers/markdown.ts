import { isBlank, joinPlaces, oneLine, spansOf } from '../model/index.js';
import type { Block, Heading, Inline, Item, Table, Verbatim } from '../model/index.js';
import { escapeCell, escapeLineStart, fenced, filledLines, hasLines } from './escape.js';
import { inlineMarkdown, type InlineSettings } from './inline.js';
import { joinLines, joinPassages, type BlockType, type Passage, type Unit } from './passage.js';
import { inlinePlain } from './plain.js';

export interface MarkdownSettings extends InlineSettings {
  /** Finds the blocks in verbatim text. Without it, such text is one passage. */
  split?: (block: Verbatim) => Iterable<Passage>;
}

const DEEPEST_HEADING = 6;
const LEVEL_INDENT = '    ';
/** The only labels that Markdown knows as the number of an item. */
const NUMBER_LABEL = /^\d{1,9}[.)]$/;

function lines(content: Inline, settings: InlineSettings): string {
  const markdown = inlineMarkdown(content, settings);
  return hasLines(markdown) ? filledLines(markdown).map(escapeLineStart).join('\n') : escapeLineStart(markdown.trim());
}

function indented(text: string, margin: string): string {
  return text.includes('\n') ? text.replace(/\n(?!\n)/g, `\n${margin}`) : text;
}

function itemText({ label, checked, content, blocks }: Item, settings: MarkdownSettings): string {
  const bullet = label && NUMBER_LABEL.test(label) ? `${label} ` : '- ';
  const lead = label && bullet === '- ' ? `${inlineMarkdown(label)} ` : '';
  let text = lines(content, settings);
  for (const { type, units } of blocks?.length ? passagesOf(blocks, settings) : []) {
    text += (text && (type === 'list' ? '\n' : '\n\n')) + joinLines(units);
  }
  const box = checked === undefined ? '' : checked ? '[x] ' : '[ ] ';
  return bullet + lead + box + indented(text, ' '.repeat(bullet.length));
}

function listPassage(items: Item[], settings: MarkdownSettings): Passage {
  // Indenting by the levels that are open, not by the level itself, keeps a skipped level from making a code block.
  const openLevels: number[] = [];
  const units = items.map((item) => {
    while (openLevels.length > 0 && openLevels.at(-1)! >= item.level) openLevels.pop();
    const margin = LEVEL_INDENT.repeat(openLevels.push(item.level) - 1);
    const text = itemText(item, settings);
    return { text: margin ? margin + indented(text, margin) : text, place: item.place };
  });
  return { type: items[0]!.role ?? 'list', place: joinPlaces(items.map(({ place }) => place)), units };
}

function* tableUnits({ rows, width }: Table, settings: InlineSettings): Generator<Unit> {
  let underline = `\n|${' --- |'.repeat(width)}`;
  for (const { cells, place, sheetRow } of rows) {
    let text = '|';
    for (let column = 0; column < width; column++) {
      text += ` ${escapeCell(inlineMarkdown(cells[column] ?? '', settings))} |`;
    }
    yield { text: text + underline, place, sheetRow };
    underline = '';
  }
}

function titleOf(content: Inline): string {
  return oneLine(
    inlinePlain(
      spansOf(content).filter(({ kind }) => kind !== 'note-mark' && kind !== 'picture'),
      'text',
    ),
  );
}

function headingPassage({ level, content, place, role }: Heading, settings: InlineSettings): Passage {
  const unbolded =
    typeof content === 'string' ? content : content.map((span) => (span.bold ? { ...span, bold: false } : span));
  const shown = Math.min(Math.max(level, 1), DEEPEST_HEADING);
  const units = [{ text: `${'#'.repeat(shown)} ${filledLines(inlineMarkdown(unbolded, settings)).join(' ')}` }];
  return role
    ? { type: role, place, units }
    : { type: 'heading', level: shown, title: () => titleOf(content), place, units };
}

function paragraphType(content: Inline): BlockType {
  if (typeof content === 'string' || !content.some(({ kind }) => kind)) return 'paragraph';
  const shown = content.filter((span) => !isBlank([span]));
  if (shown.every(({ kind }) => kind === 'picture')) return 'picture';
  return shown.every(({ kind }) => kind === 'display-formula' || kind === 'formula') ? 'formula' : 'paragraph';
}

function typeAndText(block: Exclude<Block, Item | Table | Heading>, settings: MarkdownSettings): [BlockType, string] {
  switch (block.type) {
    case 'paragraph':
      return [paragraphType(block.content), lines(block.content, settings)];
    case 'code':
      return ['code', fenced(block.text.replace(/\r\n?/g, '\n'), block.language)];
    case 'quote': {
      const inner = writeMarkdown(block.blocks, settings);
      return [
        'quote',
        inner &&
          inner
            .split('\n')
            .map((line) => (line ? `> ${line}` : '>'))
            .join('\n'),
      ];
    }
    case 'footnote':
      return ['note', `[^${block.name}]: ${indented(lines(block.content, settings), LEVEL_INDENT)}`.trimEnd()];
    case 'rule':
      return ['paragraph', '---'];
    case 'marker':
      return ['furniture', `<!-- ${block.unit} ${block.number} -->`];
    case 'verbatim':
      return [block.syntax === 'code' ? 'code' : 'paragraph', block.text];
  }
}

function continuesList(first: Item, block: Block | undefined): block is Item {
  return block?.type === 'item' && block.role === first.role && block.place?.file === first.place?.file;
}

/** Each block in Markdown, with the items of a list as one. */
export function* passagesOf(blocks: readonly Block[], settings: MarkdownSettings = {}): Generator<Passage> {
  for (let at = 0; at < blocks.length; at++) {
    const block = blocks[at]!;
    const { place, role } = block;
    if (block.type === 'item') {
      const first = at;
      while (continuesList(block, blocks[at + 1])) at++;
      yield listPassage(blocks.slice(first, at + 1) as Item[], settings);
    } else if (block.type === 'table') {
      yield { type: role ?? 'table', isTable: true, place, units: tableUnits(block, settings) };
    } else if (block.type === 'heading') {
      yield headingPassage(block, settings);
    } else if (block.type === 'verbatim' && settings.split) {
      yield* settings.split(block);
    } else {
      const [type, text] = typeAndText(block, settings);
      const marks = block.type === 'marker' ? block.unit : undefined;
      const standsApart = (block.type === 'footnote' && !place?.pages) || undefined;
      if (text) yield { type: role ?? type, marks, standsApart, place, units: [{ text }] };
    }
  }
}

export function writeMarkdown(blocks: readonly Block[], settings: MarkdownSettings = {}): string {
  return joinPassages(passagesOf(blocks, settings));
}
