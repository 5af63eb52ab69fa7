import { transcribeFile, transcriptionReply, transcriptionSchema } from '../lib/clients/openai-transcription.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters } from '../lib/http/parameters.js';
import { withPostedFile } from './shared/posted-file.js';

export const transcriptionsFunction: HttpFunction = {
  name: 'transcriptions',
  route: 'v1/audio/transcriptions',
  methods: ['POST'],
  authLevel: 'function',
  errorStyle: 'json',
  handler: (call) =>
    withPostedFile(call, async (posted) => {
      const parameters = parseParameters(transcriptionSchema, posted.raw);
      return transcriptionReply(await transcribeFile(call.ctx, posted.file(), parameters), parameters);
    }),
};
