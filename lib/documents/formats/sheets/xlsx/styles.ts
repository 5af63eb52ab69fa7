import type { ZipMember } from '../../../containers/zip-archive.js';
import { formatsByStyle, type NumberFormat } from '../number-format.js';
import { attribute, streamXml, type XmlHandler } from '../xml-stream.js';

export async function readStyles(
  part: ZipMember | undefined,
  date1904: boolean,
): Promise<(style: number) => NumberFormat> {
  const formatIds: number[] = [];
  const customCodes = new Map<number, string>();
  // Named styles and conditional formats use the same element names in lists of their own.
  let list = '';
  const handler: XmlHandler = {
    open(name, attributes) {
      const id = (): number => Number(attribute(attributes, 'numFmtId') ?? 0);
      if (name === 'numFmts' || name === 'cellXfs') list = name;
      else if (name === 'xf' && list === 'cellXfs') formatIds.push(id());
      else if (name === 'numFmt' && list === 'numFmts')
        customCodes.set(id(), attribute(attributes, 'formatCode') ?? '');
    },
    text: () => undefined,
    close(name) {
      if (name === list) list = '';
    },
  };
  if (part) await streamXml(part, handler);
  return formatsByStyle(formatIds, customCodes, date1904);
}
