// A service in miniature: prints what its worker says of itself, runs the job named on the command line, never closes.
import { fileURLToPath } from 'node:url';
import { createDocumentConverter } from '#lib/documents/converter.js';

const converter = createDocumentConverter({ workers: 1 }, { script: new URL('./unruly-worker.js', import.meta.url) });
const run = (filename, control) => converter.convert({ path: fileURLToPath(import.meta.url), filename }, {}, control);

const { text } = await run('describe');
await run(process.argv[2], { onProgress: () => console.log(text) });
console.log(text);
