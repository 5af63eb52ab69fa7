// The catalogue of limits. Each stands with its reason in the file for its part of the service.
export * from './limits/documents.js';
export * from './limits/recordings.js';
export * from './limits/service.js';
