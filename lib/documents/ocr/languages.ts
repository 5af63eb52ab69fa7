import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ServiceError } from '../../errors.js';

const SCOPE = '@tesseract.js-data';
const CODE = /^[a-z]{3}(_[a-z]{3,4}){0,2}$/;

/** PP-OCR reads Chinese itself, so it can be named without its package. */
const CHINESE = 'chi_sim';

export interface Language {
  code: string;
  /** Its gzipped model. */
  path: string;
}

function installedLanguages(): Language[] {
  const folders = createRequire(import.meta.url).resolve.paths(`${SCOPE}/eng`) ?? [];
  return folders
    .map((folder) => join(folder, SCOPE))
    .filter((scope) => existsSync(scope))
    .flatMap((scope) =>
      readdirSync(scope).map((code) => ({ code, path: join(scope, code, '4.0.0_best_int', `${code}.traineddata.gz`) })),
    )
    .filter(({ path }) => existsSync(path));
}

/** Tesseract codes, such as `eng`. Loads no OCR code. */
export function installedOcrLanguages(): string[] {
  return [...new Set([CHINESE, ...installedLanguages().map(({ code }) => code)])].sort();
}

/** `language` is Tesseract codes joined by `+`, which an unescaped query string turns into a space. */
export function resolveLanguages(language: string | undefined): Language[] {
  const installed = installedLanguages();
  const codes = new Set((language?.trim() || 'eng').toLowerCase().split(/[+ ]/));
  if (!installed.some(({ code }) => code === CHINESE) && codes.delete(CHINESE)) codes.add('eng');
  return [...codes].map((code) => {
    const found = installed.find((candidate) => candidate.code === code);
    if (found) return found;
    const problem = CODE.test(code)
      ? `The OCR language "${code}" is not installed. Add it with "npm install ${SCOPE}/${code}".`
      : `language must be Tesseract codes joined by "+", such as "eng+deu". Add one with "npm install ${SCOPE}/<code>".`;
    throw new ServiceError('invalid_parameter', `${problem} Installed: ${installedOcrLanguages().join(', ')}.`);
  });
}
