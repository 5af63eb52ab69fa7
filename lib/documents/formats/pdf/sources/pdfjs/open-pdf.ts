import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import { messageOf, ServiceError } from '../../../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../../../limits.js';
import { encryptedPdf } from '../source.js';

export type PdfJs = typeof import('pdfjs-dist');

const WORKER = 'pdfjs-dist/legacy/build/pdf.worker.mjs';

let loading: Promise<PdfJs> | undefined;

/** On Node 20 pdf.js swaps these built-ins for far slower polyfills, over quirks that nothing here relies on. */
async function importPdfJs(): Promise<PdfJs> {
  const { push } = Array.prototype;
  const { parse, stringify } = JSON;
  const [pdfJs] = await Promise.all([import('pdfjs-dist/legacy/build/pdf.mjs'), import(WORKER) as Promise<unknown>]);
  Array.prototype.push = push;
  Object.assign(JSON, { parse, stringify });
  return pdfJs;
}

export const loadPdfJs = (): Promise<PdfJs> => (loading ??= importPdfJs());

function refusal(cause: unknown, password: string | undefined): ServiceError {
  if ((cause as Error).name === 'PasswordException') return encryptedPdf(password);
  return new ServiceError('document_unreadable', `The PDF is damaged: ${messageOf(cause)}`, { cause });
}

/** Takes `bytes` over. Decoding pictures is most of pdf.js's work, so they are skipped unless pages will be drawn. */
export async function openPdf(
  bytes: Uint8Array,
  password: string | undefined,
  purpose: 'text' | 'drawing',
): Promise<PDFDocumentProxy> {
  const { getDocument, VerbosityLevel } = await loadPdfJs();
  const home = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
  const task = getDocument({
    data: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength),
    password,
    cMapUrl: `${home}/cmaps/`,
    standardFontDataUrl: `${home}/standard_fonts/`,
    wasmUrl: `${home}/wasm/`,
    maxImageSize: purpose === 'text' ? 0 : DOCUMENT_LIMITS.pixels,
    isEvalSupported: false,
    verbosity: VerbosityLevel.ERRORS,
  });
  try {
    return await task.promise;
  } catch (cause) {
    await task.destroy();
    throw refusal(cause, password);
  }
}
