import { readDocument } from '../read-document.js';
import type { DocumentJob } from './protocol.js';
import { serveJobs } from './serve-jobs.js';
import { writeBody } from './write-body.js';

serveJobs(async ({ source, options, nativeReaders, bodyPath }: DocumentJob, progress) => {
  const conversion = await readDocument(source, options, { nativeReaders, progress });
  return bodyPath ? writeBody(conversion, bodyPath) : conversion;
});
