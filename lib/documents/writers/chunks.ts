import type { Place } from '../model/index.js';
import type { Chunk } from '../types.js';
import { ChunkPacker, type Piece } from './chunk-packer.js';
import { fittingLength } from './cut-text.js';
import { Outline } from './outline.js';
import { BETWEEN_BLOCKS, type Passage } from './passage.js';
import { PICTURE_PLACEHOLDER, PICTURE_SCHEME } from './picture-links.js';
import { type CountTokens, tokenCounter } from './tokens/count-tokens.js';

/** A text with more characters than this for each token of the budget is cut without first being counted. */
const SURELY_TOO_LONG = 16;
/** A fence is repeated only if it takes no more than one of this many parts of a chunk. */
const FRAME_PARTS = 4;
/** A file stands above its slides, and a slide above any heading. */
const [FILE_LEVEL, SLIDE_LEVEL] = [-1, 0];
const FENCED = /^((`{3,}|~{3,})[^\n]*\n)([^]+)\n\2$/;

/** What goes around each part of a unit that is cut, so that the part reads as what it is. */
interface Frame {
  /** `done` is the part of the unit that earlier chunks hold. */
  open(done: string): string;
  close: string;
}

const NO_FRAME: Frame = { open: () => '', close: '' };

/** The rest of a row goes under the same header, after an empty cell for each that is done. */
function rowFrame(header: string): Frame {
  const cellsDone = (done: string): number => done.match(/(?<!\\)\|/g)?.length ?? 0;
  return { open: (done) => header + '| '.repeat(cellsDone(done)), close: '' };
}

class Chunker {
  private readonly packer: ChunkPacker;
  private readonly outline = new Outline();
  private within: Pick<Place, 'file' | 'sheet'> & { apart?: boolean } = {};
  /** The deepest level among the headings that open the chunk being filled. */
  private openLevel = 0;

  constructor(
    private readonly maxTokens: number,
    private readonly count: CountTokens,
  ) {
    this.packer = new ChunkPacker(maxTokens, count);
  }

  write(passages: Iterable<Passage>): Chunk[] {
    for (const passage of passages) {
      this.enterSection(passage);
      this.addPassage(passage);
    }
    this.packer.close();
    return this.packer.chunks;
  }

  private enterSection({ place: { file, sheet } = {}, level, title, marks, standsApart: apart }: Passage): void {
    const { packer, outline, within } = this;
    const hasMoved = file !== within.file || sheet !== within.sheet || apart !== within.apart;
    if (!hasMoved && !level && marks !== 'slide') return;
    this.within = { file, sheet, apart };
    packer.closeBody();
    // A file's first block is the heading that names it, which stays above the file's own headings of any level.
    const rank = file !== undefined && file !== within.file ? FILE_LEVEL : level;
    // A heading goes with the subheading below it, but one with nothing below it is a section of its own.
    const isBelow = !hasMoved && (level ?? SLIDE_LEVEL) > (packer.opensSection ? this.openLevel : FILE_LEVEL);
    if (!isBelow) packer.close();
    outline.enterFile(file);
    if (level || marks === 'slide') outline.endSections(level ? rank! : SLIDE_LEVEL, file);
    if (level) outline.begin(rank!, title!(), file);
    this.openLevel = level ? rank! : SLIDE_LEVEL;
    packer.headings = apart ? [] : outline.titles;
  }

  private measure(text: string): number {
    return text.length > this.maxTokens * SURELY_TOO_LONG ? Infinity : this.count(`${text}\n`);
  }

  private *piecesOf({ units, place, level, marks }: Passage): Generator<Piece> {
    const leads = level || marks === 'slide' ? 'section' : marks;
    let glue = BETWEEN_BLOCKS;
    for (const { text, place: own, sheetRow } of units) {
      const where = own && own !== place ? { ...place, boxes: undefined, ...own } : place;
      yield { text, glue, tokens: this.measure(text), leads, place: where, sheetRow };
      glue = '\n';
    }
  }

  private addPassage(passage: Passage): void {
    const { packer } = this;
    const pieces = this.piecesOf(passage);
    const first: Piece[] = [];
    let tokens = 0;
    for (let next; tokens <= this.maxTokens && !(next = pieces.next()).done; tokens += next.value.tokens) {
      first.push(next.value);
    }
    if (first.length === 0) return;
    // A block that a fresh chunk can hold is not cut, and a table's header is not left behind by its first row.
    const opening = first[0]!.tokens + ((passage.isTable && first[1]?.tokens) || 0);
    const unbroken = tokens <= this.maxTokens ? tokens : Math.min(opening, this.maxTokens / 2);
    if (unbroken > packer.room || (passage.isTable && opening > packer.room)) packer.closeBody();

    const header = passage.isTable ? first[0]! : undefined;
    for (const group of [first, pieces]) {
      for (const piece of group) this.addPiece(piece, piece === header ? undefined : header, passage.isTable);
    }
  }

  private addPiece(piece: Piece, header: Piece | undefined, isRow = false): void {
    const { packer, maxTokens } = this;
    const head = header && `${header.text}\n`;
    // Prose is cut rather than parted from its heading.
    const staysWhole = piece.tokens <= packer.room || packer.isEmpty || packer.hasBody || isRow || piece.leads;
    if (piece.tokens <= maxTokens && staysWhole) {
      if (header && header.tokens + piece.tokens <= maxTokens) piece.head = head;
      return packer.add(piece);
    }
    const [, opening, fence, code] = FENCED.exec(piece.text) ?? [];
    const canRefence = code && this.count(opening! + fence!) <= maxTokens / FRAME_PARTS;
    if (canRefence) this.addInParts({ ...piece, text: code }, { open: () => opening!, close: `\n${fence}` });
    else this.addInParts(piece, head && header.tokens <= maxTokens / 2 ? rowFrame(head) : NO_FRAME, Boolean(header));
  }

  private addInParts(piece: Piece, wanted: Frame, isRow = false): void {
    const { packer, count } = this;
    const { text } = piece;
    let frame = wanted;
    if (packer.room < this.maxTokens / 2) packer.closeBody();
    for (let done = 0; done < text.length;) {
      // A row's header is there already, unless the row opens the chunk.
      const open = isRow && !packer.isEmpty ? '' : frame.open(isRow ? text.slice(0, done) : '');
      const framed = (part: string): string => open + part + frame.close;
      const length = fittingLength(text.slice(done), packer.room, (part) => count(framed(part)));
      const part = text.slice(done, done + length).trimEnd();
      if (part) packer.add({ ...piece, text: framed(part), tokens: Math.min(count(`${framed(part)}\n`), packer.room) });
      if (length === 0 && packer.isEmpty) {
        if (frame === NO_FRAME) throw new RangeError('A chunk must hold a character');
        frame = NO_FRAME;
      }
      done += length;
      // The line break or space at a cut goes, but a line keeps its indent.
      const slack = text[done - 1] === '\n' ? /\n/ : /\s/;
      while (done > 0 && slack.test(text.charAt(done))) done++;
      if (done < text.length) packer.close();
    }
  }
}

/** `linkTokens` is added for each picture whose address the caller will replace with a link. */
export async function writeChunks(passages: Iterable<Passage>, maxTokens: number, linkTokens = 0): Promise<Chunk[]> {
  const countTokens = await tokenCounter();
  const count: CountTokens = (text) => {
    const pictures = linkTokens && text.includes(PICTURE_SCHEME) ? text.match(PICTURE_PLACEHOLDER)?.length : 0;
    return countTokens(text) + (pictures ?? 0) * linkTokens;
  };
  return new Chunker(maxTokens, count).write(passages);
}
