import { ServiceError } from '../errors.js';

/**
 * Transcribers take one two-letter code, while callers may send what OCR takes (`deu`, `chi_sim`, `eng+deu`) or a
 * locale (`pt-BR`). Undefined leaves the language to be detected.
 */
export function spokenLanguage(language: string | undefined): string | undefined {
  if (!language || language === 'auto' || language.includes('+')) return undefined;
  const code = /^([a-z]{2,3})([-_][\w-]+)?$/i.exec(language)?.[1]?.toLowerCase();
  if (!code || !new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(code)) {
    throw new ServiceError('invalid_parameter', 'language must be a language code such as en or eng');
  }
  const shortest = code.length === 2 ? code : new Intl.Locale(code).language;
  // Browsers and phones say Bokmål where Whisper knows only Norwegian.
  if (shortest === 'nb') return 'no';
  return shortest.length === 2 ? shortest : undefined;
}

let codesByName: Map<string, string> | undefined;

/** The code for what a transcriber says that it heard: OpenAI gives an English name (`german`), others a code. */
export function heardLanguage(reported: unknown): string | undefined {
  if (typeof reported !== 'string') return undefined;
  codesByName ??= languageCodesByName();
  return codesByName.get(reported.toLowerCase()) ?? /^([a-z]{2,3})(?:[-_]\w+)?$/i.exec(reported)?.[1]?.toLowerCase();
}

function languageCodesByName(): Map<string, string> {
  const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  // Withdrawn codes, such as `iw` for Hebrew, still have names.
  const current = codes.filter((code) => names.of(code) && new Intl.Locale(code).language === code);
  return new Map(current.map((code) => [names.of(code)!.toLowerCase(), code]));
}
