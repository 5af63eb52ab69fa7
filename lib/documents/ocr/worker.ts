import { readFile } from 'node:fs/promises';
import { serveJobs } from '../isolation/serve-jobs.js';
import { recognise } from './recognise.js';
import type { OcrPiece } from './recogniser.js';
import { Tesseract } from './tesseract/engine.js';

const tesseract = new Tesseract();

serveJobs(async ({ path, width, height, settings }: OcrPiece) =>
  recognise(tesseract, { data: await readFile(path), width, height }, settings),
);
