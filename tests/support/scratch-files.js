import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives a function that turns content into a `SourceFile`. The files go when the suite ends. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'sources-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  return (content, filename, contentType) => {
    const path = join(folder, String(count++));
    writeFileSync(path, content);
    return { path, filename, contentType };
  };
}
