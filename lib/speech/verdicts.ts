// The model knows only English, and turns any other language into fluent English nonsense. What gives it away is the
// model's own doubt: about 0.15 on clear English, 0.4 on English under loud noise, and 0.7 to 1.4 on other languages.
import type { Heard } from './pieces.js';
import { FRAME_SECONDS } from './samples.js';

/** `unsure` is kept with a warning, `unread` is left out with one, and `noise` was never speech. */
export type Verdict = 'clear' | 'unsure' | 'unread' | 'noise';

/** Above this, about one word in three is wrong. */
const UNSURE_DOUBT = 0.36;
const UNREAD_DOUBT = 0.56;
/** Where the speech as a whole is plainly English, a doubtful utterance is more likely a hard one than a foreign one. */
const AMID_ENGLISH = { overallDoubt: 0.48, unreadDoubt: 0.7 };
/** A lone word or two of any language sounds like some English word, so it takes less doubt to earn a warning. */
const LONE_WORDS = { tokens: 6, unsureDoubt: 0.15 };
/** The doubt of a few tokens says little, so an utterance is judged as if it had this many more, like its neighbours'. */
const BORROWED_TOKENS = 8;
/** To each side. */
const NEIGHBOURS = 2;
/** An utterance with no words counts as speech that could not be read, unless it is as short as a cough or a laugh. */
const LONGEST_NOISE_SECONDS = 2;
const DOUBT_OF_NO_WORDS = 1.2;
const USUAL_TOKENS_A_SECOND = 3;

type Evidence = Pick<Heard, 'tokens' | 'doubt'>;

/** One verdict for each of these utterances, which are in order. */
export function verdictsOn(heard: Heard[]): Verdict[] {
  const evidence = heard.map(evidenceOf);
  const unreadDoubt = meanDoubt(evidence) < AMID_ENGLISH.overallDoubt ? AMID_ENGLISH.unreadDoubt : UNREAD_DOUBT;
  const tokens = evidence.reduce((sum, one) => sum + one.tokens, 0);
  const unsureDoubt = tokens <= LONE_WORDS.tokens ? LONE_WORDS.unsureDoubt : UNSURE_DOUBT;
  return evidence.map((own, index) => {
    if (own.tokens === 0) return 'noise';
    if (!heard[index]!.text) return 'unread';
    const around = meanDoubt(evidence.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1));
    const doubt = meanDoubt([own, { tokens: BORROWED_TOKENS, doubt: around }]);
    return doubt > unreadDoubt ? 'unread' : doubt > unsureDoubt ? 'unsure' : 'clear';
  });
}

function evidenceOf(heard: Heard): Evidence {
  if (heard.text) return heard;
  const seconds = (heard.end - heard.start) * FRAME_SECONDS;
  return { tokens: seconds > LONGEST_NOISE_SECONDS ? seconds * USUAL_TOKENS_A_SECOND : 0, doubt: DOUBT_OF_NO_WORDS };
}

function meanDoubt(evidence: Evidence[]): number {
  const total = (of: (one: Evidence) => number): number => evidence.reduce((sum, one) => sum + of(one), 0);
  return total(({ tokens, doubt }) => tokens * doubt) / total(({ tokens }) => tokens);
}
