import { readDocument } from '../read-document.js';
import type { DocumentJob } from './protocol.js';
import { serveJobs } from './serve-jobs.js';

serveJobs(({ source, options, nativeReaders }: DocumentJob, progress) =>
  readDocument(source, options, { nativeReaders, progress }),
);
