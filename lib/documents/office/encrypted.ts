export * from '../formats/office/encrypted.js';
