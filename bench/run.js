// `npm run bench` runs everything; `npm run bench -- media upload` runs those parts. docs/performance.md has the method.
import { availableParallelism, cpus } from 'node:os';

const PARTS = [
  'media',
  'speech',
  'check-hash',
  'upload',
  'start-up',
  'documents',
  'large-documents',
  'scans',
  'document-model',
  'pdf',
  'buckets',
  'fair-shares',
  'large-inputs',
  'load',
  'many-records',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = chosen.find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${PARTS.join(', ')}`);

console.log(`Node ${process.version}, ${availableParallelism()} cores, ${cpus()[0].model}\n`);
console.log('| Work | Measured | Result | Target | Holds |\n|---|---|---|---|---|');
for (const part of chosen) await (await import(`./${part}.js`)).default();
