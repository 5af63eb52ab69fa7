import { withZip } from '../../containers/zip-archive.js';
import type { ContainerContext, ReaderTable } from '../../types.js';
import { readZip } from './zip.js';

export const readers: ReaderTable<ContainerContext> = {
  zip: [{ name: 'zip', native: false, read: (context) => withZip(context.path, (zip) => readZip(zip, context)) }],
  tar: [{ name: 'tar', native: false, read: async (context) => (await import('./tar.js')).readTar(context) }],
};
