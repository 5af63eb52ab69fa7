// OpenAI's transcription API: its parameters, and a transcript in each of its forms.
import { z } from 'zod';
import { ServiceError } from '../errors.js';
import { mustNotBeEmpty, type LocalFile } from '../files/local-file.js';
import { baseHeaders, jsonReply, readerHeaders, textReply } from '../http/replies.js';
import { markdownFileSchema } from '../http/schemas.js';
import type { Context } from '../operations/context.js';
import type { Segment, Transcript } from '../providers/types.js';
import { recordingInput } from '../text/extract-text.js';

const FORMATS = ['json', 'text', 'srt', 'vtt', 'verbose_json'] as const;

export const transcriptionSchema = z.object({
  contextId: markdownFileSchema.shape.contextId,
  model: z
    .string('must be text')
    .describe('A route in the providers file. Any other name means the default route.')
    .optional(),
  language: z.string('must be text').describe('The language that is spoken, as a code such as `de`.').optional(),
  response_format: z
    .enum(FORMATS, `must be one of ${FORMATS.join(', ')}`)
    .describe('`json` unless given.')
    .optional(),
  stream: z.boolean('must be true or false').describe('Sends the text as events, once all of it is known.').optional(),
});

export interface PlainTranscription {
  text: string;
  warnings?: string[];
}

export interface VerboseTranscription extends PlainTranscription {
  task: 'transcribe';
  language: string;
  duration: number;
  segments: (Segment & { id: number })[];
}

type TranscriptionOptions = z.output<typeof transcriptionSchema>;

export async function transcribeFile(
  ctx: Context,
  file: LocalFile,
  { model, language, contextId }: TranscriptionOptions,
): Promise<Transcript> {
  mustNotBeEmpty(file);
  if (file.type.kind !== 'media')
    throw new ServiceError('unsupported_type', `This is ${file.type.mimeType}, not audio or video`);
  return ctx.providers.transcribe({
    input: await recordingInput(ctx, file),
    workDir: await file.scratch.folder(),
    // The SDKs insist on a model, and most callers leave it at one of OpenAI's.
    model: model !== undefined && ctx.providers.namesTranscriptionRoute(model) ? model : undefined,
    language,
    signal: ctx.signal,
    owner: contextId,
  });
}

/** A blank line would end a subtitle, so a segment's words stay on one line. */
const wordsOf = ({ text }: Segment): string => text.replace(/\s+/g, ' ').trim();

/** SubRip puts a comma before the milliseconds, and WebVTT a full stop. */
function cueTimes({ start, end }: Segment, separator: ',' | '.'): string {
  const stamp = (seconds: number): string => {
    const ms = Math.round(seconds * 1000);
    const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
    return hours + new Date(ms).toISOString().slice(13, 23).replace('.', separator);
  };
  return `${stamp(start)} --> ${stamp(end)}`;
}

function toSubRip(segments: Segment[]): string {
  return segments.map((segment, index) => `${index + 1}\n${cueTimes(segment, ',')}\n${wordsOf(segment)}\n\n`).join('');
}

function toWebVtt(segments: Segment[]): string {
  const escape = (text: string): string =>
    text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return `WEBVTT\n\n${segments.map((segment) => `${cueTimes(segment, '.')}\n${escape(wordsOf(segment))}\n\n`).join('')}`;
}

/** OpenAI names the language, as "english", where the transcript has its code. */
function languageName(code: string | undefined): string {
  if (!code || !/^[a-z]{2,3}$/i.test(code)) return code ?? 'unknown';
  return (new Intl.DisplayNames('en', { type: 'language' }).of(code) ?? code).toLowerCase();
}

function eventsReply(text: string, headers: Record<string, string>): Response {
  const events = [
    { type: 'transcript.text.delta', delta: text },
    { type: 'transcript.text.done', text },
  ];
  const body = events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('');
  return new Response(body, { headers: { ...baseHeaders('text/event-stream'), ...headers } });
}

export function transcriptionReply(
  { reader, warnings, language, duration, ...transcript }: Transcript,
  { response_format: format = 'json', stream }: TranscriptionOptions,
): Response {
  const segments = transcript.segments.filter((segment) => wordsOf(segment) !== '');
  const plain: PlainTranscription = { text: segments.map(wordsOf).join(' '), ...(warnings.length > 0 && { warnings }) };
  const headers = readerHeaders(reader, warnings);
  if (stream) return eventsReply(plain.text, headers);
  switch (format) {
    case 'json':
      return jsonReply(plain, 200, headers);
    case 'text':
      return textReply(`${plain.text}\n`, 200, headers);
    case 'srt':
      return textReply(toSubRip(segments), 200, headers);
    case 'vtt':
      return textReply(toWebVtt(segments), 200, { ...headers, 'content-type': 'text/vtt; charset=utf-8' });
    case 'verbose_json': {
      const verbose: VerboseTranscription = {
        task: 'transcribe',
        language: languageName(language),
        duration,
        ...plain,
        segments: segments.map((segment, id) => ({
          id,
          start: segment.start,
          end: segment.end,
          text: wordsOf(segment),
        })),
      };
      return jsonReply(verbose, 200, headers);
    }
  }
}
