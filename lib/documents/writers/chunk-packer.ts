import { joinPlaces, rowsOfRange, type Place } from '../model/index.js';
import type { Chunk } from '../types.js';
import type { CountTokens } from './tokens/count-tokens.js';

/** Text that is never cut. */
export interface Piece {
  text: string;
  /** What joins it to the piece before. */
  glue: string;
  /** An estimate that includes its glue. */
  tokens: number;
  /** Goes before it if it opens a chunk: a table's header. */
  head?: string;
  /** Set for a heading or a marker, which belongs with the section or the page that follows. */
  leads?: 'section' | 'page';
  place?: Place;
  sheetRow?: number;
}

/** Rows of one table share its place, which is narrowed to those of them that are here. */
function placeOf(pieces: Piece[]): Place {
  const rows = new Map<Place | undefined, [first?: number, last?: number]>();
  for (const { place, sheetRow } of pieces) rows.set(place, [rows.get(place)?.[0] ?? sheetRow, sheetRow]);
  return joinPlaces(
    [...rows].map(([place, [first, last]]) =>
      place?.range && first && last ? { ...place, range: rowsOfRange(place.range, first, last) } : place,
    ),
  );
}

const textOf = (pieces: Piece[]): string =>
  pieces.map(({ text, glue, head = '' }, at) => (at === 0 ? head : glue) + text).join('');

/** Fills chunks by estimates, and counts each again as a whole, since tokens can form across a join. */
export class ChunkPacker {
  readonly chunks: Chunk[] = [];
  /** Those of the chunk being filled. */
  headings: string[] = [];
  private pieces: Piece[] = [];
  private used = 0;

  constructor(
    private readonly maxTokens: number,
    private readonly count: CountTokens,
  ) {}

  get room(): number {
    return this.maxTokens - this.used;
  }

  get isEmpty(): boolean {
    return this.pieces.length === 0;
  }

  get opensSection(): boolean {
    return this.pieces.some(({ leads }) => leads === 'section');
  }

  get hasBody(): boolean {
    return this.pieces.some(({ leads }) => !leads);
  }

  /** The piece must fit a chunk of its own, with its head. */
  add(piece: Piece): void {
    if (piece.tokens > this.room) this.closeBody();
    if (piece.tokens > this.room) this.close();
    this.used += piece.tokens + (this.isEmpty && piece.head ? this.count(piece.head) : 0);
    this.pieces.push(piece);
  }

  /** Ends the chunk, but carries a marker at its end over to the next. */
  closeBody(): void {
    const end = this.pieces.findLastIndex(({ leads }) => !leads) + 1;
    if (end === 0) return;
    const carried = this.pieces.splice(end);
    this.close();
    for (const piece of carried) this.add(piece);
  }

  close(): void {
    for (let rest = this.pieces; rest.length > 0;) {
      let taken = rest;
      let text = textOf(taken);
      let tokens = this.count(text);
      while (tokens > this.maxTokens && taken.length > 1) {
        taken = taken.slice(0, -1);
        tokens = this.count((text = textOf(taken)));
      }
      if (tokens > this.maxTokens) tokens = this.count((text = taken[0]!.text));
      this.chunks.push({ text, tokens, headings: this.headings, ...placeOf(taken) });
      rest = rest.slice(taken.length);
    }
    [this.pieces, this.used] = [[], 0];
  }
}
