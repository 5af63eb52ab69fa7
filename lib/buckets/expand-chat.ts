import { setImmediate as nextTurn } from 'node:timers/promises';
import { extension as extensionFor } from 'mime-types';
import { DISK_BUFFER_BYTES, type Bytes } from '../async/byte-streams.js';
import { escaped } from '../async/json-pieces.js';
import { LongText, utf8Of } from '../async/text-pieces.js';
import { ServiceError } from '../errors.js';
import { BUCKET_LIMITS, DOCUMENT_LIMITS } from '../limits.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { textChunks } from '../text/text-chunks.js';
import { requireEntries, type BucketEntry, type BucketId, type BucketParts } from './bucket-entries.js';
import type { Reference } from './bucket-references.js';
import type { ChatTemplate } from './chat-template.js';
import { isPicture, mediaNamed, mediaNotFound } from './media.js';
import { readTexts } from './read-bucket.js';
import { collectText, lengthOf, renderText, type EntryText } from './render-text.js';

export interface ExpandOptions {
  contextId?: string;
  /** For the text of all buckets of the request together, fences included. */
  maxCharacters?: number;
}

const CUT_NOTE = '[The text was cut here to fit maxCharacters.]\n\n';
/** The names that models know these by, where a type's usual extension is another. */
const AUDIO_FORMATS: Record<string, string> = {
  'audio/mpeg': 'mp3',
  'audio/ogg': 'ogg',
  'audio/webm': 'webm',
  'audio/vnd.wave': 'wav',
};

/** As many whole chunks as fit. Where not even one would, the chunks are made smaller. */
async function renderStart(item: EntryText, room: number): Promise<string[]> {
  const textRoom = room - (lengthOf(renderText(item)) - lengthOf(item.pieces)) - 1;
  if (item.failure || textRoom < 2) return [];
  const chunkSize = Math.min(textRoom, DOCUMENT_LIMITS.chunkCharacters);
  const whole = item.pieces.reduce((text, piece) => text.add(piece), new LongText());
  let length = 0;
  const chunks: string[] = [];
  for await (const chunk of textChunks(whole, chunkSize)) {
    if ((length += chunk.length) > textRoom) break;
    chunks.push(chunk);
  }
  return renderText({ ...item, ...(await collectText(chunks)) });
}

async function* base64Of(source: Bytes): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of source) {
    const bytes = Buffer.concat([rest, piece]);
    const whole = bytes.length - (bytes.length % 3);
    yield bytes.toString('base64', 0, whole);
    rest = bytes.subarray(whole);
  }
  yield rest.toString('base64');
}

async function* mediaPart(ctx: Pick<BucketParts, 'primary'>, blob: BlobInfo): AsyncGenerator<string> {
  const type = blob.contentType.split(';')[0]!;
  const format = JSON.stringify(AUDIO_FORMATS[type] ?? (extensionFor(type) || type.split('/')[1]));
  yield isPicture(blob)
    ? `{"type":"image_url","image_url":{"url":"data:${type};base64,`
    : `{"type":"input_audio","input_audio":{"format":${format},"data":"`;
  yield* base64Of(ctx.primary.read(blob.name));
  yield '"}}';
}

function* insideString(pieces: string[]): Generator<string> {
  for (const piece of pieces) yield* escaped(piece);
}

/** Fills the references of one request, which share its room. */
class Expansion {
  isCut = false;
  private textRoom: number;
  private room: number = BUCKET_LIMITS.expandedCharacters;
  private readonly listings = new Map<string, BucketEntry[]>();

  constructor(
    private readonly ctx: BucketParts,
    private readonly options: ExpandOptions,
  ) {
    this.textRoom = Math.min(options.maxCharacters ?? Infinity, this.room);
  }

  /** The JSON for the gap. Whatever could refuse the request has happened by the time this returns. */
  async fill({ bucketId, name }: Reference): Promise<Iterable<string> | AsyncIterable<string>> {
    const id = { bucketId, contextId: this.options.contextId };
    const entries = this.listings.get(bucketId) ?? (await requireEntries(this.ctx, id));
    this.listings.set(bucketId, entries);
    if (name === undefined) return insideString(await this.textOf(id, entries));
    const media = mediaNamed(entries, name);
    if (media) {
      if ((this.room -= (media.size / 3) * 4) < 0) throw this.tooMuch('name fewer or smaller files');
      return mediaPart(this.ctx, media);
    }
    const named = entries.filter(({ described }) => described.facts.filename === name);
    if (named.length === 0) throw mediaNotFound(id, name);
    return ['{"type":"text","text":"', ...insideString(await this.textOf(id, named)), '"}'];
  }

  private async textOf(id: BucketId, entries: BucketEntry[]): Promise<string[]> {
    if (this.isCut) return [CUT_NOTE];
    let filled: string[] = [];
    for await (const item of readTexts(this.ctx, id, entries, 'kept')) {
      const rendered = renderText(item);
      if (lengthOf(rendered) > this.textRoom) {
        if (this.options.maxCharacters === undefined) throw this.tooMuch('pass maxCharacters');
        this.isCut = true;
        return [...filled, ...(await renderStart(item, this.textRoom - CUT_NOTE.length)), CUT_NOTE];
      }
      filled = filled.concat(rendered);
      this.textRoom -= lengthOf(rendered);
    }
    return filled;
  }

  private tooMuch(advice: string): ServiceError {
    return new ServiceError(
      'limit_exceeded',
      `The buckets hold more than ${BUCKET_LIMITS.expandedCharacters} characters; ${advice}`,
    );
  }
}

/** The request's JSON with each bucket filled in, and whether any text was cut. Sources are never deleted here. */
export async function expandChat(
  ctx: BucketParts,
  { bytes, gaps }: ChatTemplate,
  options: ExpandOptions,
): Promise<{ json: Bytes; isCut: boolean }> {
  const expansion = new Expansion(ctx, options);
  const fills: Awaited<ReturnType<Expansion['fill']>>[] = [];
  for (const { reference } of gaps) fills.push(await expansion.fill(reference));
  async function* json(): Bytes {
    let from = 0;
    for (const [index, { at }] of [...gaps, { at: bytes.length }].entries()) {
      for (; from < at; from += DISK_BUFFER_BYTES, await nextTurn())
        yield bytes.subarray(from, Math.min(from + DISK_BUFFER_BYTES, at));
      yield* utf8Of(fills[index] ?? []);
      from = at;
    }
  }
  return { json: json(), isCut: expansion.isCut };
}
