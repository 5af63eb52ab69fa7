import { writeFile } from 'node:fs/promises';
import { ignore } from '../../lib/async/deadline.js';
import type { DocumentConverter } from '../../lib/documents/converter.js';
import type { JobControl } from '../../lib/documents/isolation/worker-process.js';
import { TRANSCRIPT_TYPE } from '../../lib/documents/options.js';
import type { Conversion, ConvertOptions } from '../../lib/documents/types.js';
import { createMediaSplitter } from '../../lib/media/splitter.js';
import { createProviders } from '../../lib/providers/providers.js';
import type { ProviderState } from '../../lib/providers/types.js';
import type { Scratch } from '../../lib/temp-disk.js';

/** With no outside provider there are no quotas or errors to count. */
const NO_STATE: ProviderState = {
  getValue: () => Promise.resolve(undefined),
  setValue: () => Promise.resolve(),
  deleteValue: () => Promise.resolve(),
  recordEvent: () => Promise.resolve(),
  countEvents: () => Promise.resolve(0),
};

const splitter = createMediaSplitter({ warn: ignore });

/** The built-in transcriber for the library, which has neither settings nor stores. */
export async function transcribeOffline(
  { converter, scratch }: { converter: DocumentConverter; scratch: Scratch },
  path: string,
  { language, output, maxTokens }: ConvertOptions,
  control: JobControl,
): Promise<Omit<Conversion, 'format'>> {
  const tools = { splitter, pieces: converter.pieces, now: Date.now, warn: ignore };
  const providers = createProviders({ config: { routes: new Map() }, state: NO_STATE, ...tools });
  const request = { input: { path }, workDir: await scratch.folder(), language, ...control };
  const { segments, duration, reader, warnings } = await providers.transcribe(request);
  const source = { path: await scratch.newPath(), type: TRANSCRIPT_TYPE };
  await writeFile(source.path, JSON.stringify(segments));
  const written = await converter.convert(source, { output, maxTokens }, { signal: control.signal });
  return { ...written, metadata: { duration }, reader, warnings };
}
