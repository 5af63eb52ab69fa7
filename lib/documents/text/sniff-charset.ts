import { createReadStream } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { CharsetSurvey, SURVEY_CHUNK_BYTES } from './charset-survey.js';
import { believedCharset, hasUtf8Mark, readsAs } from './decode.js';
import { guessInSteps } from './guess-code-page.js';
import { wideCharsetOf } from './wide-charsets.js';

/** A guess loads and tries two dozen code pages, and other requests run between any two of them. */
async function guessedCharset(sample: Buffer): Promise<string> {
  const steps = guessInSteps(sample);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value.charset;
    await setImmediate();
  }
}

/**
 * The charset to serve a file with, given its path or, if it is small, its bytes; or undefined when it is not text. Only the whole file shows whether it is
 * Unicode, but among code pages a declaration beats a guess. Made for the main thread, which it never holds for long.
 */
export async function sniffCharset(file: string | Buffer, declared?: string): Promise<string | undefined> {
  const survey = new CharsetSurvey();
  let head: Buffer | undefined;
  const chunks = typeof file === 'string' ? createReadStream(file, { highWaterMark: SURVEY_CHUNK_BYTES }) : [file];
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    const wideCharset = head ? undefined : wideCharsetOf(chunk);
    if (wideCharset) return wideCharset;
    head ??= chunk;
    survey.add(chunk);
    if (survey.isBinary) return undefined;
  }
  survey.end();
  if (survey.isBinary) return undefined;
  if (!head || hasUtf8Mark(head)) return 'utf-8';
  if (survey.knownCharset) return survey.knownCharset;
  const believed = believedCharset(declared, survey, head);
  return believed && readsAs(head, believed) ? believed : guessedCharset(survey.sample);
}
