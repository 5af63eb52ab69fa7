// A program that uses the installed package; scripts/check-package.js compiles and runs it.
import { chunkText, convertToMarkdown, ServiceError, startServer, type Conversion } from 'cortex-file-handler';

const { text }: Conversion = await convertToMarkdown('a.pdf', { ocr: 'off' });
const code = await convertToMarkdown('missing.pdf').catch((error) => error instanceof ServiceError && error.code);

const server = await startServer({ env: { PORT: '0' }, log() {} });
const { status: health } = await fetch(`${server.url}/health`);
// @ts-expect-error The service's insides are no part of the API.
void server.services;
await server.close();

console.log(JSON.stringify({ chunks: chunkText(text.trim()), code, health }));
