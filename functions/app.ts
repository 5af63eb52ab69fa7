import type { AppDefinition } from '../lib/hosts/app-definition.js';
import { bucketFunctions } from './buckets.js';
import { chatExpandFunction } from './chat-expand.js';
import { cleanupFunction } from './cleanup.js';
import { cortexFunctions } from './cortex-file-handler.js';
import { deleteFunction } from './delete.js';
import { beginUploadFunction, completeUploadFunction } from './direct-uploads.js';
import { createFileFunction, filesFunction } from './files.js';
import { healthFunction } from './health.js';
import { jobEventsFunction, jobFunction, runJobFunction } from './jobs.js';
import { markitdownFunction } from './markitdown.js';
import { openApiFunction } from './openapi.js';
import { pageFileFunction, pageFunction } from './page.js';
import { processFunction } from './process.js';
import { setRetentionFunction } from './set-retention.js';
import { uploadFunction } from './upload.js';

/** The one route table. No two rows may match the same request, as Azure would pick between them by name. */
export const appDefinition: AppDefinition = {
  http: [
    ...cortexFunctions,
    uploadFunction,
    processFunction,
    deleteFunction,
    setRetentionFunction,
    healthFunction,
    filesFunction,
    createFileFunction,
    markitdownFunction,
    beginUploadFunction,
    completeUploadFunction,
    jobFunction,
    jobEventsFunction,
    ...bucketFunctions,
    chatExpandFunction,
    pageFunction,
    pageFileFunction,
    openApiFunction(() => appDefinition.http),
  ],
  timer: cleanupFunction,
  queue: runJobFunction,
};
