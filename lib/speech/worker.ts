import { serveJobs } from '../documents/isolation/serve-jobs.js';
import { doPiece } from './pieces.js';

serveJobs(doPiece);
