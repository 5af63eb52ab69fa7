export const REPLY_HEADERS = {
  'X-Error-Code': 'The stable code of the failure.',
  'Retry-After': 'Seconds to wait before asking again.',
  Location: "The job's address.",
  'X-Reader': 'The reader that produced the text.',
  'X-Warnings': 'A JSON list of sentences on what was left out or is in doubt.',
  'X-Text-Cut': '`true` when `maxCharacters` cut the text.',
  'Content-Range': 'The part of the file that was sent, and its whole size.',
};

export type ReplyHeader = keyof typeof REPLY_HEADERS;
