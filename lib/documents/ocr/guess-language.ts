import { isEnglish } from '../formats/pdf/layout/english.js';
import { share } from '../formats/pdf/layout/statistics.js';

/** The commonest words of prose and of bills, without accents, since a first reading has none. */
const COMMON_WORDS = {
  eng: 'the and of to is that for with are was this from have not you your by be on at it or total cash thank amount',
  deu: `der die das und ist nicht mit von den dem des ein eine einer zu zum zur auf fur im sie wir ich ihre ihr sich auch
    wird werden bei nach sind bitte sehr vom aus oder summe rechnung betrag mwst danke vielen datum gesamt`,
  fra: `le la les des du de et est une un que qui dans pour pas sur au aux avec nous vous votre ce cette sont par ne il
    elle je ou mais etre ete merci facture montant tva ttc prix`,
  spa: `el la los las de del y que en un una por con para es se su sus al lo como mas pero esta este muy segun usted
    gracias factura importe fecha precio`,
  ita: `il lo la gli le di del della dei delle che un una per con non sono nel nella al alla da si piu anche questo
    perche essere grazie totale fattura importo prezzo`,
  por: `os do da dos das de que um uma para com nao em no na nos por se ao mais sao esta voce seu sua pelo pela foi
    obrigado fatura valor preco`,
  nld: `de het een en van dat die niet op te voor met zijn er aan ook uw wij wordt worden bij naar om heeft deze ik
    bedrag totaal factuur btw bedankt`,
  pol: `w z na sie nie do ze jest od po za dla oraz przez jak ale czy tym przy lub sa byc jego nalezy prosze dziekujemy
    suma razem faktura kwota cena`,
};

const WORD_SETS = Object.entries(COMMON_WORDS).map(([code, words]) => ({ code, words: new Set(words.split(/\s+/)) }));

/** The languages that are read with no setting, besides Chinese. */
export const LATIN_LANGUAGES = Object.keys(COMMON_WORDS);

/** Fewer different common words than this are chance. */
const LEAST_EVIDENCE = 3;

const plainWords = (text: string): string[] =>
  text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z]+/g) ?? [];

export function isMostlyEnglish(text: string): boolean {
  const long = plainWords(text).filter((word) => word.length > 3);
  return share(long, isEnglish) > 0.7;
}

/** The languages other than English that a text shows clear signs of, the likeliest first. */
export function foreignLanguagesOf(text: string): string[] {
  let rest = [...new Set(plainWords(text))];
  const found: string[] = [];
  // Neighbouring languages share many words, so each must be shown by words that those before it do not explain.
  for (;;) {
    const [best] = WORD_SETS.map(({ code, words }) => ({ code, own: rest.filter((word) => words.has(word)) })).sort(
      (a, b) => b.own.length - a.own.length,
    );
    // In English text, abbreviations and stray letters pass for foreign words by chance.
    const needed = found.length > 0 ? 2 * LEAST_EVIDENCE : LEAST_EVIDENCE;
    if (!best || best.own.length < needed) return found.filter((code) => code !== 'eng');
    found.push(best.code);
    rest = rest.filter((word) => !best.own.includes(word));
  }
}
