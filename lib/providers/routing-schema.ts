import { z } from 'zod';
import { MEDIA_LIMITS } from '../limits.js';

const name = z.string().min(1);
const url = z.url({ protocol: /^https?$/, error: 'must be an http or https URL' });
const textOrNumber = z.union([z.string(), z.number()], { error: 'must be text' }).transform(String);
/** A secret read from a file often ends in a line break. */
const headerValue = textOrNumber.pipe(
  z
    .string()
    .trim()
    .regex(/^[\t\x20-\x7e]*$/, 'must be one line of ASCII'),
);

const endpoint = z
  .strictObject({
    kind: z.enum(['transcription', 'markdown', 'pdf']),
    url,
    method: z.enum(['GET', 'POST']).default('POST'),
    headers: z.record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), headerValue).default({}),
    quotaUrl: url.optional(),
    requestsPerMinute: z.coerce.number().int().positive().optional(),
    timeoutSeconds: z.coerce
      .number()
      .positive()
      .max(MEDIA_LIMITS.splitMs / 1000)
      .optional(),
  })
  .refine(({ kind, method }) => method === 'POST' || kind === 'markdown', {
    path: ['method'],
    error: 'only a markdown endpoint can use GET',
  });

const model = z.strictObject({
  name,
  chunkSeconds: z.coerce.number().min(MEDIA_LIMITS.minChunkSeconds).max(MEDIA_LIMITS.maxChunkSeconds).optional(),
  providers: z
    .array(z.strictObject({ provider: name, model: name.optional(), condition: textOrNumber.nullish() }))
    .min(1),
});

export const routingSchema = z.strictObject({
  endpoints: z.record(name, endpoint).nullish(),
  models: z.array(model).nullish(),
});

export type RoutingFile = z.infer<typeof routingSchema>;
