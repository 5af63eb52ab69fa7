import { bulletInFont, inFont, type Block, type Span } from '../../../model/index.js';
import { Cursor } from '../../office/cursor.js';
import { recordsIn, type ArtRecord } from '../../office/office-art.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { AutoNumbers, type AutoNumber } from '../auto-numbers.js';
import { RECORD } from './records.js';

// The optional fields of TextPFException, TextCFException and their PowerPoint 2000 additions: [MS-PPT] 2.9.
// prettier-ignore
const FIELDS = {
  paragraph: [[0xf, 2], [0x80, 2], [0x10, 2], [0x40, 2], [0x20, 4], [0x800, 2], [0x1000, 2], [0x2000, 2], [0x4000, 2], [0x100, 2], [0x400, 2], [0x8000, 2]],
  afterTabs: [[0x10000, 2], [0xe0000, 2], [0x200000, 2]],
  character: [[0xffff, 2], [0x10000, 2], [0x200000, 2], [0x400000, 2], [0x800000, 2], [0x20000, 2], [0x40000, 4], [0x80000, 2]],
  paragraph9: [[0x800000, 2], [0x2000000, 2], [0x1000000, 4]],
  character9: [[0x100000, 4]],
  special9: [[0x1, 2], [0x2, 2], [0x4, 2], [0x40, 2], [0x20, 4]],
} as const;
const HAS_TABS = 0x100000;
const SCHEMES =
  'alphaLcPeriod alphaUcPeriod arabicParenR arabicPeriod romanLcParenBoth romanLcParenR romanLcPeriod romanUcPeriod ' +
  'alphaLcParenBoth alphaLcParenR alphaUcParenBoth alphaUcParenR arabicParenBoth arabicPlain romanUcParenBoth romanUcParenR';
const TITLE_TYPES = [0, 6];
const BULLETED_TYPES = [1, 7, 8];

interface ParagraphRun {
  end: number;
  level: number;
  bulleted: boolean | undefined;
  bullet: number | undefined;
  bulletFont: number | undefined;
}

interface CharacterRun {
  end: number;
  flags: number;
  rise: number;
  font: number | undefined;
  symbolFont: number | undefined;
}

/** What the text of every slide refers to by number. */
export interface TextTables {
  urls: Map<number, string>;
  fonts: Map<number | undefined, string>;
}

function styleRuns(style: Buffer, length: number): { paragraphs: ParagraphRun[]; characters: CharacterRun[] } {
  const cursor = new Cursor(style);
  const [paragraphs, characters]: [ParagraphRun[], CharacterRun[]] = [[], []];
  for (let end = 0; end <= length && cursor.hasMore;) {
    end += cursor.read(4);
    const [level, mask] = [Math.min(cursor.read(2), 8), cursor.read(4)];
    const [bulletFlags = 0, bullet, bulletFont] = cursor.fields(mask, FIELDS.paragraph);
    if (mask & HAS_TABS) cursor.skip(4 * cursor.read(2));
    cursor.fields(mask, FIELDS.afterTabs);
    paragraphs.push({ end, level, bulleted: mask & 1 ? (bulletFlags & 1) === 1 : undefined, bullet, bulletFont });
  }
  for (let end = 0; end <= length && cursor.hasMore;) {
    end += cursor.read(4);
    const mask = cursor.read(4);
    const [flags = 0, font, , , symbolFont, , , rise = 0] = cursor.fields(mask, FIELDS.character);
    characters.push({ end, flags: flags & mask, rise: (rise << 16) >> 16, font, symbolFont });
  }
  return { paragraphs, characters };
}

/** Automatic numbers sit in a table of their own, which character runs point into. */
function autoNumbersOf(shape: ArtRecord | undefined): (AutoNumber | undefined)[] {
  const cursor = new Cursor(recordsIn(shape, RECORD.textStyle9)[0]?.data ?? Buffer.alloc(0));
  const numbers: (AutoNumber | undefined)[] = [];
  while (cursor.hasMore) {
    const [, isNumbered, scheme = 0x10003] = cursor.fields(cursor.read(4), FIELDS.paragraph9);
    cursor.fields(cursor.read(4), FIELDS.character9);
    cursor.fields(cursor.read(4), FIELDS.special9);
    numbers.push(
      isNumbered ? { scheme: SCHEMES.split(' ')[scheme & 0xffff] ?? 'arabicPeriod', start: scheme >>> 16 } : undefined,
    );
  }
  return numbers;
}

function linkRanges(atoms: ArtRecord[], urls: Map<number, string>): { start: number; end: number; url?: string }[] {
  return atoms.flatMap(({ type, data }, index) => {
    if (type !== RECORD.linkRange) return [];
    const id = recordsIn(atoms[index - 1], RECORD.linkInfo)[0]?.data.readUInt32LE(4);
    return { start: data.readUInt32LE(0), end: data.readUInt32LE(4), url: urls.get(id ?? -1) };
  });
}

/** One text frame, from the atoms that follow its text header. */
export function readText(
  atoms: ArtRecord[],
  shape: ArtRecord | undefined,
  { urls, fonts }: TextTables,
): { blocks: Block[]; isTitle: boolean } {
  const atom = (type: number): Buffer | undefined => atoms.find((record) => record.type === type)?.data;
  const textType = atom(RECORD.textHeader)?.[0] ?? -1;
  const text = atom(RECORD.textChars)?.toString('utf16le') ?? atom(RECORD.textBytes)?.toString('latin1') ?? '';
  const { paragraphs, characters } = styleRuns(atom(RECORD.textStyle) ?? Buffer.alloc(0), text.length);
  const [links, autoNumbers, numbers] = [linkRanges(atoms, urls), autoNumbersOf(shape), new AutoNumbers()];
  const edges = [...characters.map(({ end }) => end), ...links.flatMap(({ start, end }) => [start, end])].sort(
    (a, b) => a - b,
  );

  const span = (from: number, to: number): Span => {
    const { flags = 0, rise = 0, font, symbolFont } = characters.find(({ end }) => from < end) ?? {};
    const shown = text
      .slice(from, to)
      .replace(/[\uf020-\uf0ff]+/g, (symbols) => inFont(symbols, fonts.get(symbolFont)));
    return {
      text: inFont(shown, fonts.get(font)).replaceAll('\v', '\n'),
      bold: (flags & 1) > 0,
      italic: (flags & 2) > 0,
      script: rise ? (rise > 0 ? 'sup' : 'sub') : undefined,
      link: links.find(({ start, end }) => start <= from && from < end)?.url,
    };
  };
  const blocks = [...text.matchAll(/[^\r]+/g)].flatMap(({ 0: line, index: start }) => {
    const cuts = [start, ...edges.filter((edge) => edge > start && edge < start + line.length), start + line.length];
    const run = paragraphs.find(({ end }) => start < end);
    const [level, bulleted] = [run?.level ?? 0, run?.bulleted ?? BULLETED_TYPES.includes(textType)];
    const numbering = autoNumbers[((characters.find(({ end }) => start < end)?.flags ?? 0) >> 10) & 0xf];
    const label = numbers.next(level, bulleted ? numbering : undefined);
    const spans = cuts.slice(1).map((cut, index) => span(cuts[index]!, cut));
    const bullet = run?.bullet ? bulletInFont(String.fromCharCode(run.bullet), fonts.get(run.bulletFont)) : '';
    return paragraphBlocks(spans, bulleted ? { list: { level, label, bullet } } : {});
  });
  return { blocks, isTitle: TITLE_TYPES.includes(textType) };
}
