import { isEnglish } from './english.js';
import { ligatureRepair } from './ligatures.js';
import { UNSPACED } from './text.js';

const BROKEN_WORD = /(?<![\p{L}\p{M}])([\p{L}\p{M}]+)[-\u2010]\n([\p{L}\p{M}]+)/gu;
/** Most lines end in a word or a stop, and take a space. A full stop may also be part of a web address. */
const MAY_JOIN_WITHOUT_SPACE = /[^\w,;.]\n|\.\n(?:[a-z\d]+[./]|\d{5})|\u00ad/;
/** As in "short- and long-term". */
const CONJUNCTIONS = new Set(['and', 'or', 'und', 'oder', 'bzw', 'och', 'og']);

/** Joins wrapped lines. The document's own spelling, and then an English word list, says which hyphens are real. */
export class LineJoiner {
  private words: Set<string> | undefined;

  private readonly repaired: (text: string) => string;

  constructor(private readonly texts: readonly string[]) {
    this.repaired = ligatureRepair(texts);
  }

  join(text: string): string {
    return this.repaired(this.unwrapped(text));
  }

  private unwrapped(text: string): string {
    if (!MAY_JOIN_WITHOUT_SPACE.test(text)) return text.replaceAll('\n', ' ');
    return text
      .replace(/\u00ad\n?/g, '')
      .replace(
        BROKEN_WORD,
        (_, head: string, tail: string, at: number, whole: string) =>
          head + this.link(head, tail, whole[at - 1] === '-') + tail,
      )
      .replace(
        /(?<=\S[-\u2010–—]|[\w:/]\/)\n|(?<=https?:)\n(?=\/)|(?<=(?:https?:\/\/|www)[^\s]{0,80}\.)\n(?=[a-z\d]+[./]|\d{5})/g,
        '',
      )
      .replace(/\n/g, (_, at: number, whole: string) =>
        UNSPACED.test(whole.charAt(at - 1)) && UNSPACED.test(whole.charAt(at + 1)) ? '' : ' ',
      );
  }

  private link(before: string, after: string, inCompound: boolean): string {
    const [head, tail] = [before.toLowerCase(), after.toLowerCase()];
    if (this.uses(`${head}-${tail}`)) return '-';
    if (this.uses(head + tail)) return '';
    if (/\p{Ll}$/u.test(before) !== /^\p{Ll}/u.test(after) && before.length + after.length > 2) return '-';
    if (isEnglish(head + tail)) return '';
    if (CONJUNCTIONS.has(tail)) return '- ';
    const isWord = (part: string): boolean => this.uses(part) || isEnglish(part);
    const bothWords = isWord(head) && isWord(tail) && (inCompound || (tail.length > 2 && head.length > 2));
    return bothWords || head.length === 1 || !/\p{Ll}/u.test(after) ? '-' : '';
  }

  private uses(word: string): boolean {
    if (!this.words) {
      this.words = new Set();
      for (const text of this.texts) {
        const whole = (/[-\u2010]\n/.test(text) ? text.replace(BROKEN_WORD, ' ') : text).toLowerCase();
        for (const found of whole.match(/[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*/gu) ?? []) {
          if (!found.includes('-')) this.words.add(found);
          else
            found
              .split('-')
              .forEach((part, index, parts) => this.words?.add(part).add(parts.slice(index, index + 2).join('-')));
        }
      }
    }
    return this.words.has(word);
  }
}
