import { ApiError, call, send } from './api.js';

const RECONNECT_MS = 1000;
const MAX_SILENT_CONNECTIONS = 5;

/** EventSource cannot send the key in a header. The last event holds the whole result, so no byte is scanned twice. */
async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let line = '';
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const [first, ...rest] = next.value.split('\n');
    line += first;
    for (const start of rest) {
      if (line.startsWith('data:')) yield JSON.parse(line.slice('data:'.length));
      line = start;
    }
  }
}

/** A stream ends at its deadline or when a connection drops, and the job goes on regardless. */
async function endOf(id, { signal, onProgress }) {
  for (let silent = 0; ; silent++) {
    try {
      for await (const job of eventsOf(await send('GET', `api/jobs/${id}/events`, undefined, signal))) {
        if (!job.state) throw new ApiError(job.error.code, job.error.message);
        if (job.state !== 'queued' && job.state !== 'running') return job;
        silent = 0;
        onProgress(job.progress, job.state === 'queued');
      }
    } catch (error) {
      if (signal.aborted || ['not_found', 'unauthorized'].includes(error.code)) throw error;
    }
    if (silent >= MAX_SILENT_CONNECTIONS) throw new ApiError('unreachable', 'The service stopped answering.');
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

/** Resolves to the job once it has succeeded. Aborting the signal cancels it on the server. */
export async function runJob(path, parameters, control) {
  control.signal.throwIfAborted();
  // Not aborted in flight: the job's id is needed to cancel it.
  const { id } = await call('POST', path, { ...parameters, async: true });
  const job = await endOf(id, control).catch(async (error) => {
    if (control.signal.aborted) await send('DELETE', `api/jobs/${id}`);
    throw error;
  });
  if (job.state === 'succeeded') return job;
  throw new ApiError(job.error?.code ?? 'cancelled', job.error?.message ?? 'The job was cancelled.');
}
