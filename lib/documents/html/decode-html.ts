export { markupCharset } from '../text/decode-markup.js';
