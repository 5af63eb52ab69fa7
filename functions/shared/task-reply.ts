import { untilDisconnect, type Call } from '../../lib/hosts/http-function.js';
import { parseParameters, type RawParameters } from '../../lib/http/parameters.js';
import { jsonReply, readerHeaders } from '../../lib/http/replies.js';
import { asyncSchema } from '../../lib/http/schemas.js';
import { submitJob, type JobView } from '../../lib/jobs/manage-jobs.js';
import { runTask, type Task } from '../../lib/operations/tasks.js';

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
  if (wantsJob(call, raw)) return acceptedReply(call, await submitJob(call.ctx, task));
  // What a fetch or an extract stores is still there for a caller that gave up and asks again.
  const isStored = task.operation === 'fetch' || 'hash' in task.input;
  const { result, reader, warnings } = await runTask(isStored ? call.ctx : untilDisconnect(call), task);
  return jsonReply(result, 200, readerHeaders(reader, warnings));
}
