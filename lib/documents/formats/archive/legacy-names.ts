import { isUtf8 } from 'node:buffer';
import { CODE_PAGES, DOS_CODE_PAGES } from '../../text/code-pages.js';
import { guessCodePage } from '../../text/guess-code-page.js';
import { iconv } from '../../text/libraries.js';

const SAMPLE_BYTES = 4096;
/** Bits against a code page that only archivers outside Windows use for names. */
const UNUSUAL_FOR_NAMES = 5;
const NEVER_FOR_NAMES = ['macintosh', 'ibm850', 'ibm866', 'iso-8859-5', 'koi8-u'];

/** Windows writes names in the code page of DOS, which in East Asia and Thailand is its usual one. */
const NAME_PAGES = [
  ...DOS_CODE_PAGES,
  ...CODE_PAGES.filter(({ charset }) => !NEVER_FOR_NAMES.includes(charset)).map((page) =>
    page.script === 'cjk' ? page : { ...page, rarity: page.rarity + UNUSUAL_FOR_NAMES },
  ),
];

/** Decodes names whose archive does not say how they are encoded. They are judged together, as each says little. */
export function decodeNames(raw: Buffer[]): { names: string[]; warnings: string[] } {
  const legacy = raw.filter((name) => !isUtf8(name));
  if (legacy.length === 0) return { names: raw.map(String), warnings: [] };
  // A folder's name comes again with each file in it, but is evidence only once.
  const words = new Set(legacy.flatMap((name) => name.toString('latin1').split(/[/.]/)));
  const evidence = [...words].filter((word) => /[\x80-\xff]/.test(word)).join('\n');
  const { charset, rival } = guessCodePage(Buffer.from(evidence, 'latin1').subarray(0, SAMPLE_BYTES), {
    pages: NAME_PAGES,
  });
  const decode = (name: Buffer): string => (isUtf8(name) ? name.toString() : iconv().decode(name, charset));
  const doubt = `The archive does not say how its names are encoded. They were read as ${charset} but may be ${rival}.`;
  return {
    names: raw.map((name) => decode(name).replaceAll('\\', '/').replace(/^\/+/, '')),
    warnings: rival ? [doubt] : [],
  };
}
