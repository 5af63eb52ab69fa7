import { rm, writeFile } from 'node:fs/promises';
import type { SourceFile } from '../documents/types.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { callProvider, ProviderFailure } from './call-provider.js';
import { multipart } from './multipart.js';
import type { Router } from './router.js';

export interface PdfRequest {
  file: SourceFile;
  outputPath: string;
  owner?: string;
  signal?: AbortSignal;
}

/** Readers accept a PDF whose signature is anywhere in this many opening bytes. */
const SIGNATURE_WITHIN = 1024;

export async function toPdf(router: Router, { file, outputPath, owner, signal }: PdfRequest): Promise<boolean> {
  const route = router.find('pdf');
  if (!route) return false;
  const body = await multipart(file);
  try {
    await router.run(route, {
      task: 'convert the file to PDF',
      owner,
      signal,
      attempt: ({ endpoint }) =>
        callProvider({ endpoint: endpoint!, body, maxReplyBytes: PROVIDER_LIMITS.pdfReplyBytes, signal }, (reply) =>
          writeFile(outputPath, checkedPdf(reply)),
        ),
    });
    return true;
  } catch (error) {
    await rm(outputPath, { force: true });
    throw error;
  }
}

async function* checkedPdf(reply: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let opening = '';
  for await (const bytes of reply) {
    opening += bytes.toString('latin1', 0, SIGNATURE_WITHIN - opening.length);
    if (opening.length === SIGNATURE_WITHIN && !opening.includes('%PDF-')) break;
    yield bytes;
  }
  if (!opening.includes('%PDF-')) throw new ProviderFailure('answered with something other than a PDF');
}
