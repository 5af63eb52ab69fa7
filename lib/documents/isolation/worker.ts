import { readDocument } from '../read-document.js';
import { serveJobs } from './serve-jobs.js';

serveJobs(({ source, options, nativeReaders }, progress) => readDocument(source, options, { nativeReaders, progress }));
