import type { DocumentConverter } from '../documents/converter.js';
import type { CallScope } from '../call-scope.js';
import type { FileStores } from '../files/stores.js';
import type { Providers } from '../providers/providers.js';
import type { TempDisk } from '../temp-disk.js';

/** What it takes to turn a file into text, and to store that beside it. */
export interface TextParts extends FileStores, Pick<CallScope, 'owner'> {
  converter: DocumentConverter;
  providers: Providers;
  tempDisk: TempDisk;
}
