// Makes the template of one large chat request for `readChat`, and ends.
import { parentPort, workerData } from 'node:worker_threads';
import { ServiceError } from '../errors.js';
import { templateOf } from './chat-template.js';

try {
  const template = templateOf(workerData as Uint8Array);
  parentPort!.postMessage({ template }, [template.bytes.buffer]);
} catch (error) {
  if (!(error instanceof ServiceError)) throw error;
  parentPort!.postMessage({ refusal: { code: error.code, message: error.message } });
}
