export * from '../model/symbol-fonts.js';
