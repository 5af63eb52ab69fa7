import type { QueueFunction } from '../lib/hosts/app-definition.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { eventStreamReply } from '../lib/hosts/stream-reply.js';
import { jsonReply } from '../lib/http/replies.js';
import { cancelJob, getJob, watchJob } from '../lib/jobs/manage-jobs.js';
import { runJob } from '../lib/jobs/run-job.js';

export const jobFunction: HttpFunction = {
  name: 'job',
  route: 'api/jobs/{id}',
  methods: ['GET', 'DELETE'],
  authLevel: 'function',
  handler: async ({ ctx, request, path }) =>
    jsonReply(await (request.method === 'DELETE' ? cancelJob : getJob)(ctx, path.id ?? '')),
};

export const jobEventsFunction: HttpFunction = {
  name: 'jobEvents',
  route: 'api/jobs/{id}/events',
  methods: ['GET'],
  authLevel: 'function',
  async handler(call) {
    const { id } = await getJob(call.ctx, call.path.id ?? '');
    return eventStreamReply(call, (ctx) => watchJob(ctx, id));
  },
};

export const runJobFunction: QueueFunction = { name: 'runJob', handler: runJob };
