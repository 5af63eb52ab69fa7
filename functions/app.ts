import type { AppDefinition } from '../lib/hosts/app-definition.js';
import { bucketMediaFunctions } from './bucket-media.js';
import { bucketFunctions } from './buckets.js';
import { chatExpandFunction } from './chat-expand.js';
import { cleanupFunction } from './cleanup.js';
import { contextFilesFunction } from './context-files.js';
import { cortexFunctions } from './cortex-file-handler.js';
import { deleteFunction } from './delete.js';
import { beginUploadFunction, completeUploadFunction } from './direct-uploads.js';
import { createFileFunction, filesFunction } from './files.js';
import { healthFunction } from './health.js';
import { jobEventsFunction, jobFunction, runJobFunction } from './jobs.js';
import { markitdownFunction } from './markitdown.js';
import { markitdownUrlFunction } from './markitdown-url.js';
import { mcpFunction } from './mcp.js';
import { openWebUiFunction } from './open-webui.js';
import { openApiFunction } from './openapi.js';
import { pageFileFunction, pageFunction } from './page.js';
import { processFunction } from './process.js';
import { setRetentionFunction } from './set-retention.js';
import { transcriptionsFunction } from './transcriptions.js';
import { uploadFunction } from './upload.js';

/** The one route table. Where two rows match one request, Azure picks by name, so the earlier row's name must sort first. */
export const appDefinition: AppDefinition = {
  http: [
    ...cortexFunctions,
    uploadFunction,
    processFunction,
    deleteFunction,
    setRetentionFunction,
    healthFunction,
    contextFilesFunction,
    ...bucketMediaFunctions,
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
    markitdownUrlFunction,
    transcriptionsFunction,
    openWebUiFunction,
    mcpFunction,
    openApiFunction(() => appDefinition.http),
  ],
  timer: cleanupFunction,
  queue: runJobFunction,
};
