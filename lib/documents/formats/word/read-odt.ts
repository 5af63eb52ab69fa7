import { childElements } from '../../containers/xml.js';
import type { ZipArchive } from '../../containers/zip-archive.js';
import type { BlockResult } from '../../types.js';
import { BlockReader } from '../office/odf/block-reader.js';
import { openOdfPackage } from '../office/odf/package.js';

export async function readOdt(archive: ZipArchive): Promise<BlockResult> {
  const file = await openOdfPackage(archive, 'text');
  const masterReader = new BlockReader({ ...file, styles: file.masterStyles }, true);
  for (const area of file.masterPages.flatMap((page) => childElements(page))) {
    if (!/^(header|footer)/.test(area.name) || area.attributes.display === 'false') continue;
    file.margins.runningText(area.name.startsWith('header') ? 'Header' : 'Footer', masterReader.blocksOf(area));
  }
  return file.margins.around(new BlockReader(file).blocksOf(file.body));
}
