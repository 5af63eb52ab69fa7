import { readFile } from 'node:fs/promises';
import { setFlagsFromString } from 'node:v8';
import { serveJobs } from '../isolation/serve-jobs.js';
import { recognise } from './recognise.js';
import type { OcrPiece } from './recogniser.js';
import { Tesseract } from './tesseract/engine.js';

// The heap here is small, and every line that is read leaves megabytes of buffers. By its usual rule V8 would collect
// the whole heap 16 times a page, and compile again the code that it dropped, on a core that another worker needs.
setFlagsFromString('--heap-growing-percent=800');

const tesseract = new Tesseract();

serveJobs(async ({ path, width, height, settings }: OcrPiece) =>
  recognise(tesseract, { data: await readFile(path), width, height }, settings),
);
