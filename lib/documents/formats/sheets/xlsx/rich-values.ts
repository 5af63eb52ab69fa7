// What a cell shows when its stored value is only a stand-in: `#VALUE!` in Excel, a `DISPIMG` formula in WPS Office.
import { relationshipsOf } from '../../../containers/office-package.js';
import { child, childElements, descendants, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import { pictureSpan, type Inline, type Span } from '../../../model/index.js';
import { pictureAt } from '../../office/packed-pictures.js';
import { drawingPicture } from '../../office/part.js';

export interface RichValues {
  /** `metadata` is the cell's `vm` attribute. */
  of(metadata: string | undefined, formula: string | undefined): Inline | undefined;
}

const PICTURE_FORMULA = /^=?(?:_xlfn\.)?(DISPIMG|IMAGE)\(\s*"([^"]*)"\s*(?:,\s*"([^"]*)")?/i;

/** A damaged part costs only the pictures and names that it held. */
const optionalPart = (archive: ZipArchive, name: string): Promise<XmlElement | undefined> =>
  archive.xml(name).catch(() => undefined);

/** The address of each entry of a part that lists relationships in order. */
async function addressesIn(archive: ZipArchive, part: string): Promise<(string | undefined)[]> {
  const entries = childElements(await optionalPart(archive, part));
  const relationships = entries.length > 0 ? await relationshipsOf(archive, part) : undefined;
  return entries.map((entry) => relationships?.get((child(entry, 'address') ?? entry).attributes.id ?? '')?.target);
}

/** Pictures placed in cells, and the names of linked data such as shares and places. */
async function excelValues(archive: ZipArchive): Promise<(Inline | undefined)[]> {
  const values = childElements(await optionalPart(archive, 'xl/richData/rdrichvalue.xml'), 'rv');
  if (values.length === 0) return [];
  const structures = childElements(await optionalPart(archive, 'xl/richData/rdrichvaluestructure.xml'), 's');
  const local = await addressesIn(archive, 'xl/richData/richValueRel.xml');
  const onWeb = await addressesIn(archive, 'xl/richData/rdRichValueWebImage.xml');
  const shown = values.map((value): Inline | undefined => {
    const structure = structures[Number(value.attributes.s)];
    const keys = childElements(structure, 'k').map(({ attributes }) => attributes.n);
    const field = (key: string): string => textOf(childElements(value, 'v')[keys.indexOf(key)]);
    if (!/image$/i.test(structure?.attributes.t ?? '')) return field('_DisplayString') || undefined;
    const [localAt, webAt] = [field('_rvRel:LocalImageIdentifier'), field('WebImageIdentifier')];
    return [pictureSpan(field('Text'), pictureAt(localAt ? local[Number(localAt)] : onWeb[Number(webAt)]))];
  });
  const metadata = await optionalPart(archive, 'xl/metadata.xml');
  const pointers = childElements(
    childElements(metadata, 'futureMetadata').find(({ attributes }) => attributes.name === 'XLRICHVALUE'),
    'bk',
  );
  return childElements(child(metadata, 'valueMetadata'), 'bk').map((entry) => {
    const pointer = pointers[Number(child(entry, 'rc')?.attributes.v)];
    return shown[Number(descendants(pointer, 'rvb')[0]?.attributes.i)];
  });
}

async function wpsPictures(archive: ZipArchive): Promise<Map<string | undefined, Span>> {
  const part = 'xl/cellimages.xml';
  const pictures = descendants(await optionalPart(archive, part), 'pic');
  if (pictures.length === 0) return new Map();
  const links = { relationships: await relationshipsOf(archive, part), graphics: new Map() };
  return new Map(
    pictures.map((picture) => [descendants(picture, 'cNvPr')[0]?.attributes.name, drawingPicture(links, picture)]),
  );
}

export async function readRichValues(archive: ZipArchive): Promise<RichValues> {
  const [values, pictures] = await Promise.all([
    excelValues(archive).catch(() => []),
    wpsPictures(archive).catch(() => undefined),
  ]);
  return {
    of(metadata, formula = '') {
      const stored = metadata === undefined ? undefined : values[Number(metadata) - 1];
      const [, name, argument, description] = stored ? [] : (PICTURE_FORMULA.exec(formula) ?? []);
      if (!name) return stored;
      return [pictures?.get(argument) ?? pictureSpan(description, pictureAt(argument))];
    },
  };
}
