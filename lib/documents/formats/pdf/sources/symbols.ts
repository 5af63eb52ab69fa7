import { shareLine } from '../layout/fragments.js';
import type { Run } from '../layout/page.js';
import { gather } from '../layout/statistics.js';
import { UNREADABLE } from '../layout/text.js';
import { asDingbats, asSymbols, dingbatFaceOf } from './symbol-faces.js';
import { texSymbol } from './tex-fonts.js';

const table = (from: string, to: string): Map<string, string> =>
  new Map([...from].map((key, index) => [key, to.charAt(index)]));

/** Old TeX fonts have no Unicode map, and keep their ligatures, quotes and dashes among the control codes. */
const TEX = new Map<string, string>([
  ...['ff', 'fi', 'fl', 'ffi', 'ffl'].flatMap((letters, index) =>
    [0x0b, 0x1b].map((first) => [String.fromCharCode(first + index), letters] as const),
  ),
  ...table('\x10\x11\x15\x16', '“”–—'),
]);

/** These fonts have no such characters, so they are codes that went unmapped. */
const UNMAPPED_CODES: [font: RegExp, codes: RegExp][] = [
  [/CMSY\d/, /[a-z\d!]/g],
  [/CMEX\d/, /[A-Za-z]/g],
  [/MSAM\d/, /[!-_]/g],
];

/** Adobe's private codes for the tops, middles and ends from which tall brackets are built. */
const BRACKET_PIECES = /[\uf8e5-\uf8fe]/g;

/** Any other dingbat in front of a line is an ornament. */
const MEANINGFUL_SIGNS = /[☐☑☒✓✗→←↑↓▲▼☎✉]/;

function decoded({ text, font }: Run): string {
  // LaTeX draws diagrams with these.
  if (/(?:^|\+)(?:LINE|LCIRCLE)W?10$/.test(font)) return '';
  const asTexSymbol = (code: string): string => texSymbol(font, code.charCodeAt(0)) ?? code;
  const unmapped = UNMAPPED_CODES.find(([name]) => name.test(font))?.[1];
  if (unmapped) text = text.replace(unmapped, asTexSymbol);
  text = asSymbols(text, font);
  if (text.search(UNREADABLE) < 0) return text;
  text = text.replace(UNREADABLE, asTexSymbol).replace(BRACKET_PIECES, '');
  const isProse = /[a-z]{2}/.test(text) && (text.match(UNREADABLE)?.length ?? 0) <= 0.25 * text.length;
  return isProse ? text.replace(UNREADABLE, (code) => TEX.get(code) ?? code) : text;
}

function leadsText(mark: Run, runs: readonly Run[]): boolean {
  const neighbours = runs.filter((run) => run !== mark && shareLine(run, mark));
  const isPreceded = neighbours.some((run) => run.left < mark.left && mark.left - run.right < mark.size);
  const follows = (run: Run): boolean =>
    run.left > mark.left && run.left - mark.right < 3 * run.size && /[\p{L}\d]{2}/u.test(run.text);
  return !isPreceded && (mark.text.trim().length > 1 || neighbours.some(follows));
}

/** Gives the characters of symbol fonts their meaning. An unknown sign that leads a line of text is its bullet. */
export function withSymbolsDecoded(runs: readonly Run[]): Run[] {
  const lone = new RegExp(`^\\s*${UNREADABLE.source}(?=\\s*$| +\\p{L}{2})`, 'u');
  return gather(runs, (run) => {
    const face = dingbatFaceOf(run);
    let text = face ? asDingbats(run.text, face) : decoded(run);
    if (face && run.text.length === 1 && !MEANINGFUL_SIGNS.test(text) && leadsText(run, runs)) text = '•';
    if (lone.test(text) && leadsText(run, runs)) text = text.replace(lone, '•');
    return text === run.text ? [run] : text ? [{ ...run, text }] : [];
  });
}
