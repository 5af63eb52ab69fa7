import { mainPartOf, relationshipsOf, targetOfType, type Relationship } from '../../../containers/office-package.js';
import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import { withZip, type ZipArchive, type ZipMember } from '../../../containers/zip-archive.js';
import type { ReadContext } from '../../../types.js';
import { isOn } from '../../office/markup.js';
import { packageMetadata } from '../../office/metadata.js';
import { loadPictures } from '../../office/packed-pictures.js';
import { orWarning } from '../../office/part.js';
import { byteProgress } from '../progress.js';
import { Workbook, type Sheet } from '../workbook.js';
import { streamXml } from '../xml-stream.js';
import { commentsOf } from './comments.js';
import { drawingsOf } from './drawings.js';
import { readRichValues } from './rich-values.js';
import { readSharedStrings } from './strings.js';
import { readStyles } from './styles.js';
import { WorksheetHandler } from './worksheet.js';

type Relationships = Map<string, Relationship>;

/** A damaged chart or comment costs only itself. */
async function readAnnotations(
  archive: ZipArchive,
  relationships: Relationships,
  people: XmlElement | undefined,
  sheet: Sheet,
  workbook: Workbook,
): Promise<void> {
  const part = (type: string): string | undefined => targetOfType(relationships, type);
  const { warnings } = workbook;
  const [drawing, notes, threads] = ['drawing', 'comments', 'threadedComment'].map(part);
  if (drawing) {
    const drawings = await orWarning(warnings, 'A drawing', () => drawingsOf(archive, drawing, warnings));
    for (const item of drawings ?? []) sheet.drawings.push(item);
  }
  const commentPart = async (name?: string): Promise<XmlElement | undefined> =>
    name === undefined ? undefined : orWarning(warnings, 'A list of comments', () => archive.xml(name));
  for (const comment of commentsOf(await commentPart(notes), await commentPart(threads), people))
    sheet.comments.push(comment);
  if (part('oleObject') ?? part('package')) workbook.warnLeftOut('An embedded file', sheet);
  if (part('ctrlProp') ?? part('control')) workbook.warnLeftOut('The state of a form control', sheet);
}

async function readPackage(archive: ZipArchive, context: ReadContext): Promise<Workbook> {
  const main = (await mainPartOf(archive)) ?? 'xl/workbook.xml';
  if (main.endsWith('.bin')) throw new Error('the workbook is in the binary xlsb format; save it as xlsx');
  const [root, relationships] = await Promise.all([archive.xml(main), relationshipsOf(archive, main)]);
  const entries = childElements(child(root, 'sheets'), 'sheet');
  if (entries.length === 0) throw new Error('the file holds no sheets');

  const shared = (type: string): ZipMember | undefined =>
    archive.member(targetOfType(relationships, type) ?? '') ?? archive.member(`xl/${type}.xml`);
  const parts = entries.map(({ attributes }) => archive.member(relationships.get(attributes.id ?? '')?.target ?? ''));
  const totalBytes = [shared('sharedStrings'), ...parts].reduce((sum, part) => sum + (part?.size ?? 0), 0);
  const advance = byteProgress(context, totalBytes);
  const date1904 = isOn(child(root, 'workbookPr')?.attributes.date1904);
  const recalculatesOnLoad = isOn(child(root, 'calcPr')?.attributes.fullCalcOnLoad);
  const [strings, styles, richValues, people, metadata] = await Promise.all([
    readSharedStrings(shared('sharedStrings'), advance),
    readStyles(shared('styles'), date1904),
    readRichValues(archive),
    archive.xml(targetOfType(relationships, 'person') ?? ''),
    packageMetadata(archive),
  ]);

  const workbook = new Workbook();
  workbook.metadata = metadata;
  if (!parts.some(Boolean)) throw new Error('the sheets that the workbook lists are missing');
  for (const [position, { attributes }] of entries.entries()) {
    const sheet = workbook.addSheet(attributes.name ?? `Sheet${position + 1}`);
    sheet.hidden = /hidden/i.test(attributes.state ?? '');
    const part = parts[position];
    if (!part) {
      workbook.warnings.add(
        `Sheet "${sheet.name}" is listed in the workbook, but its cells are missing from the file.`,
      );
      continue;
    }
    const sheetRelationships = await relationshipsOf(archive, part.name);
    const handler = new WorksheetHandler(
      sheet,
      { ...styles, strings, richValues, date1904, recalculatesOnLoad },
      sheetRelationships,
    );
    await streamXml(part, handler, advance);
    if (handler.hasUncalculatedFormulas) workbook.warnUncalculated(sheet);
    // Some libraries list a drawing for every sheet, whether it has one or not.
    for (const [id, { type, target }] of sheetRelationships)
      if (type === 'drawing' && !handler.hasDrawing && !archive.member(target)) sheetRelationships.delete(id);
    await readAnnotations(archive, sheetRelationships, people, sheet, workbook);
  }
  if (targetOfType(relationships, 'vbaProject')) workbook.warnings.add("The workbook's macros were left out.");
  if (context.options.pictures === 'link') await loadPictures(workbook.pictures(), archive);
  return workbook;
}

export function readXlsx(context: ReadContext): Promise<Workbook> {
  return withZip(context.path, (archive) => readPackage(archive, context));
}
