import type { Call } from '../../lib/hosts/http-function.js';
import { parseParameters, type RawParameters } from '../../lib/http/parameters.js';
import { jsonReply, readerHeaders } from '../../lib/http/replies.js';
import { asyncSchema } from '../../lib/http/schemas.js';
import type { JobView } from '../../lib/jobs/job-view.js';
import { runTask, submitTask, type Task } from '../../lib/operations/tasks.js';

export function wantsJob({ request }: Call, raw: RawParameters): boolean {
  return (
    parseParameters(asyncSchema, raw).async ?? /(^|,)\s*respond-async\b/i.test(request.headers.get('prefer') ?? '')
  );
}

export function acceptedReply({ ctx, url }: Call, job: JobView): Response {
  const location = `${ctx.config.publicUrl ?? url.origin}/api/jobs/${job.id}`;
  return jsonReply({ ...job, location }, 202, { location, 'retry-after': '1', 'preference-applied': 'respond-async' });
}

/** Does the work now, or hands it to a job if the caller asks. */
export async function taskReply(call: Call, raw: RawParameters, task: Task): Promise<Response> {
  if (wantsJob(call, raw)) return acceptedReply(call, await submitTask(call.ctx, task));
  const { result, reader, warnings } = await runTask(call.ctx, task);
  return jsonReply(result, 200, readerHeaders(reader, warnings));
}
