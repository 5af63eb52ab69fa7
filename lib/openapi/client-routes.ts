// The routes that other programs' own protocols fix.
import { z } from 'zod';
import { loaderSchema, type LoaderDocument } from '../clients/open-webui.js';
import {
  transcriptionSchema,
  type PlainTranscription,
  type VerboseTranscription,
} from '../clients/openai-transcription.js';
import { markdownFileSchema } from '../http/schemas.js';
import type { Action, RouteDescription } from './action.js';
import { named } from './reply-schemas.js';

const tag = 'Other clients';
const headers: Action['replies'][number]['headers'] = ['X-Reader', 'X-Warnings'];
const warnings = z.array(z.string()).describe('A sentence for each thing that was left out or is in doubt.');

const transcription = z.object({ text: z.string(), warnings: warnings.optional() });
const verboseTranscription = transcription.extend({
  task: z.literal('transcribe'),
  language: z.string().describe('Its English name in lower case, or `unknown`.'),
  duration: z.number().describe('In seconds.'),
  segments: z.array(z.object({ id: z.int(), start: z.number(), end: z.number(), text: z.string() })),
});
const transcriptEvent = z.union([
  z.object({ type: z.literal('transcript.text.delta'), delta: z.string() }),
  z.object({ type: z.literal('transcript.text.done'), text: z.string() }),
]);

const transcribe: Action = {
  summary: "Transcribe a recording, as OpenAI's API does",
  parameters: transcriptionSchema.shape,
  body: 'file',
  replies: [
    {
      description: 'For `json` and `verbose_json`, an object.',
      json: [
        named('Transcription', transcription satisfies z.ZodType<PlainTranscription>),
        named('VerboseTranscription', verboseTranscription satisfies z.ZodType<VerboseTranscription>),
      ],
      headers,
    },
    { description: 'For `text` and `srt`, plain text.', mediaType: 'text/plain' },
    { description: 'For `vtt`, WebVTT.', mediaType: 'text/vtt' },
    { description: 'With `stream`, events.', events: [named('TranscriptEvent', transcriptEvent)] },
  ],
  errors: [415, 422, 502],
};

const loaderDocument = z.object({
  page_content: z.string().describe('Markdown.'),
  metadata: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).describe('`page` counts from 0.'),
}) satisfies z.ZodType<LoaderDocument>;

const extract: Action = {
  summary: "Extract a file's text, as Open WebUI's External engine",
  body: 'bytes',
  query: loaderSchema.shape,
  headers: { 'X-Filename': "The file's name, percent-encoded." },
  replies: [
    {
      description: 'An entry for each page, slide or sheet, else one in all.',
      json: [named('LoaderDocuments', z.array(loaderDocument))],
      headers,
    },
  ],
  errors: [415, 422, 502],
};

const urlText = z.object({ text: z.string(), title: z.string().nullable(), url: z.string(), warnings });

const convertUrl: Action = {
  summary: 'Convert a URL, as g4f asks for it',
  description: 'The query, less `code`, belongs to that URL.',
  replies: [{ description: 'The text.', json: [named('UrlText', urlText)] }],
  errors: [400, 413, 415, 422, 502],
};

const rpcMessage = named(
  'JsonRpcMessage',
  z.record(z.string(), z.unknown()).describe('JSON-RPC 2.0, as MCP defines it.'),
);
const rpcRefusal = (status: number, description: string): Action['replies'][number] => ({
  status,
  description,
  json: [rpcMessage],
});

const callMcp: Action = {
  summary: 'Send a message of the Model Context Protocol',
  description: 'Streamable HTTP, without sessions. The one tool is `convert_to_markdown`.',
  query: { contextId: markdownFileSchema.shape.contextId },
  parameters: {
    jsonrpc: z.literal('2.0'),
    id: z.union([z.string(), z.number()]).optional(),
    method: z.string().describe('Such as `tools/list` or `tools/call`.'),
    params: z.record(z.string(), z.unknown()).optional(),
  },
  replies: [
    { description: 'The answer. A file that cannot be read gives a result with `isError`.', json: [rpcMessage] },
    { status: 202, description: 'The notification was taken.' },
    rpcRefusal(400, 'The body is not JSON-RPC.'),
    rpcRefusal(406, '`Accept` must list `application/json` and `text/event-stream`.'),
    rpcRefusal(415, '`Content-Type` must be `application/json`.'),
  ],
};

const listenToMcp: Action = {
  summary: "Ask for the MCP server's own messages",
  replies: [{ status: 405, description: 'It sends none.', mediaType: 'text/plain' }],
};

export const CLIENT_ROUTES: Record<string, RouteDescription> = {
  transcriptions: { tag, methods: { POST: [transcribe] } },
  openWebUi: { tag, methods: { PUT: [extract] } },
  markitdownUrl: { tag, path: { url: z.string().describe('An http or https URL.') }, methods: { GET: [convertUrl] } },
  mcp: { tag, methods: { GET: [listenToMcp], POST: [callMcp] } },
};
