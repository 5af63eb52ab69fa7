import { inlinesOf, plainText, spansOf, verbatim, type Block, type Picture } from '../../model/index.js';
import { htmlToBlocks } from '../html/html-to-blocks.js';
import type { Mail, Message } from './message.js';

export type Body = Pick<Message, 'body' | 'warnings'>;

export const NO_BODY: Body = { body: [], warnings: [] };

const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu;
const ADDRESS = /\b(?:https?|mailto|cid):\S+/g;
const PGP_START = /^-----BEGIN PGP SIGNED MESSAGE-----\n(?:\S.*\n)*\n/m;
const PGP_SIGNATURE = /^-----BEGIN PGP SIGNATURE-----\n[^]*?^-----END PGP SIGNATURE-----$/m;
/** Two forms of one text share most of their words. */
const SAME_TEXT_SHARE = 0.5;
/** Beside a rich form this many times as long, a plain one that differs only says where to read the message. */
const STUB_RATIO = 3;
/** In words. A plain form with fewer is only a placeholder. */
const SHORTEST_SENTENCE = 3;

/** Without the armour of a PGP signature, which also puts `- ` before each line that begins with a dash. */
function unsigned(text: string): string {
  if (!PGP_START.test(text)) return text;
  return text
    .replace(PGP_START, '')
    .replace(PGP_SIGNATURE, '')
    .replace(/^- (?=-|From )/gm, '');
}

export function plainBody(text: string, warnings: string[] = []): Body {
  const lines = unsigned(text.replace(/\r\n?/g, '\n')).split('\n');
  const tidy = lines
    .map((line) => line.trimEnd())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .replace(/^\n+/, '')
    .trimEnd();
  const isEncrypted = /^-----BEGIN PGP MESSAGE-----$/m.test(tidy);
  return { body: verbatim(tidy, 'plain'), warnings: isEncrypted ? [...warnings, encryptedWarning('PGP')] : warnings };
}

export const encryptedWarning = (method: string): string =>
  `The message is encrypted with ${method}, so what it says could not be read.`;

export function htmlBody(html: string, { context, pictures }: Mail, warnings: string[] = []): Body {
  const findPicture = (address: string, picture: Picture): void => void pictures.push({ address, picture });
  // A page that was saved whole had its scripts, and its closed panels could be opened.
  const isPage = /^\.mht/.test(context.type?.extension ?? '');
  const content = htmlToBlocks(html, {
    scripts: isPage,
    findsFurniture: isPage,
    findPicture: context.options.pictures === 'link' ? findPicture : undefined,
  });
  return { body: content.blocks, warnings: [...warnings, ...content.warnings] };
}

export function joinBodies(bodies: Body[]): Body {
  return { body: bodies.flatMap(({ body }) => body), warnings: bodies.flatMap(({ warnings }) => warnings) };
}

function wordsOf(blocks: Block[], withPictures = false): string[] {
  const texts = Array.from(inlinesOf(blocks), (inline) =>
    withPictures
      ? spansOf(inline)
          .map(({ text }) => text)
          .join(' ')
      : plainText(inline),
  );
  return texts.join('\n').replace(ADDRESS, ' ').toLowerCase().match(WORD) ?? [];
}

/** The rich form of a body if it says what the plain one does. If it is a stub, or says something else, both. */
export function richerBody(rich: Body, plain: Body): Body {
  if (rich.body.length === 0) return plain.body.length > 0 ? plain : rich;
  const plainWords = wordsOf(plain.body);
  const richWords = wordsOf(rich.body);
  const known = new Set([...richWords, ...wordsOf(rich.body, true)]);
  const isSame = plainWords.filter((word) => known.has(word)).length >= plainWords.length * SAME_TEXT_SHARE;
  const isPlainStub =
    richWords.length >= plainWords.length * STUB_RATIO ||
    (richWords.length > 0 && plainWords.length < SHORTEST_SENTENCE);
  return isSame || isPlainStub ? rich : joinBodies([plain, rich]);
}
