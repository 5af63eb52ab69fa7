export * from '../formats/office/anydoc.js';
