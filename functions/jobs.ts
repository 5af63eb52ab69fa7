import type { QueueFunction } from '../lib/hosts/app-definition.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { eventStreamReply } from '../lib/hosts/stream-reply.js';
import { jsonReply } from '../lib/http/replies.js';
import { getJob, watchJob } from '../lib/jobs/job-view.js';
import { deleteJob } from '../lib/jobs/manage-jobs.js';
import { runQueuedJob } from '../lib/operations/tasks.js';

export const jobFunction: HttpFunction = {
  name: 'job',
  route: 'api/jobs/{id}',
  methods: ['GET', 'DELETE'],
  authLevel: 'function',
  handler: async ({ ctx, request, path }) =>
    jsonReply(await (request.method === 'DELETE' ? deleteJob : getJob)(ctx, path.id ?? '')),
};

export const jobEventsFunction: HttpFunction = {
  name: 'jobEvents',
  route: 'api/jobs/{id}/events',
  methods: ['GET'],
  authLevel: 'function',
  async handler(call) {
    const { id = '' } = call.path;
    await getJob(call.ctx, id);
    // A job can stay open for a day, so its watchers must not keep a server from stopping.
    return eventStreamReply(call, (ctx) =>
      watchJob({ ...ctx, signal: AbortSignal.any([ctx.signal, call.stopping]) }, id),
    );
  },
};

export const runJobFunction: QueueFunction = { name: 'runJob', handler: runQueuedJob };
