// Run by document-model.js as a process of its own: reads files with one build, and answers with what that cost.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const { readDocument } = await import(pathToFileURL(join(process.argv[2], 'dist/lib/documents/read-document.js')));

process.on('message', async ({ paths, options }) => {
  const [before, startedAt] = [process.cpuUsage(), performance.now()];
  for (const path of paths) {
    const { text } = await readDocument({ path, filename: path }, { ocr: 'off', ...options });
    // A string made by joining is put together only when it is first used, as sending it would.
    Buffer.byteLength(text);
  }
  const { user, system } = process.cpuUsage(before);
  process.send({ seconds: (user + system) / 1e6, elapsed: (performance.now() - startedAt) / 1000 });
});
