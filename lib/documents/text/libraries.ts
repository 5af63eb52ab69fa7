import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import type Iconv from 'iconv-lite';

// Decoding is synchronous, and most text is UTF-8 and needs neither library.
const load = createRequire(import.meta.url);

export const iconv = (): typeof Iconv => load('iconv-lite') as typeof Iconv;
export const chardet = (): typeof Chardet => load('chardet') as typeof Chardet;
