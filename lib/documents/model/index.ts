export type * from './blocks.js';
export * from './builders.js';
export * from './metadata.js';
export * from './place.js';
export * from './spans.js';
export * from './symbol-fonts.js';
export * from './tables.js';
export * from './transcript.js';
