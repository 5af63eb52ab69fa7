export * from '../formats/office/number-format.js';
