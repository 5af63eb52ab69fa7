import { hasCode } from '../../../errors.js';
import { relationshipsOf, type Relationship } from '../../containers/office-package.js';
import { child, descendants, type XmlElement } from '../../containers/xml.js';
import type { ZipArchive } from '../../containers/zip-archive.js';
import { pictureSpan, type Block, type Span } from '../../model/index.js';
import { chartBlocks } from './chart.js';
import { pictureAt, type PackedPicture } from './packed-pictures.js';
import { smartArtBlocks } from './smart-art.js';

/** What one part of a Word or PowerPoint file points at, loaded beforehand so that walking its XML need not wait. */
export interface PartLinks {
  relationships: Map<string, Relationship>;
  /** Charts and diagrams, by relationship id. */
  graphics: Map<string, Block[]>;
}

const GRAPHIC_READERS = new Map([
  ['chart', chartBlocks],
  ['chartEx', chartBlocks],
  ['diagramData', smartArtBlocks],
]);

/** Runs `read`, turning its failure into a warning so that one damaged part does not sink the file. */
export async function orWarning<T>(
  warnings: Set<string>,
  what: string,
  read: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const result = await read().catch((error: unknown) => {
    if (hasCode(error, 'limit_exceeded')) throw error;
    return undefined;
  });
  if (result === undefined) warnings.add(`${what} could not be read and was left out.`);
  return result;
}

export async function linksOf(archive: ZipArchive, part: string, warnings: Set<string>): Promise<PartLinks> {
  const relationships = await relationshipsOf(archive, part);
  const graphics = new Map<string, Block[]>();
  for (const [id, { type, target }] of relationships) {
    const read = GRAPHIC_READERS.get(type);
    if (!read) continue;
    const isDiagram = type === 'diagramData';
    const blocks = await orWarning(warnings, isDiagram ? 'A diagram' : 'A chart', async () => {
      const root = await archive.xml(target);
      return root && read(root);
    });
    if (blocks && !isDiagram && !blocks.some(({ type }) => type === 'table')) {
      warnings.add('A chart holds no copy of its data, so its values were left out.');
    }
    graphics.set(id, blocks ?? []);
  }
  return { relationships, graphics };
}

export function externalUrl({ relationships }: PartLinks, id: string | undefined): string | undefined {
  const relationship = relationships.get(id ?? '');
  return relationship?.external ? relationship.target : undefined;
}

/** The chart or diagram that a `graphicData` element shows. */
export function graphicBlocks({ graphics }: PartLinks, graphicData: XmlElement | undefined): Block[] | undefined {
  return graphics.get(child(graphicData, 'chart')?.attributes.id ?? child(graphicData, 'relIds')?.attributes.dm ?? '');
}

export function relatedPicture({ relationships }: PartLinks, id: string | undefined): PackedPicture {
  return pictureAt(relationships.get(id ?? '')?.target);
}

/** Word describes a lone picture on the frame around it, so `frame` is asked first. */
export function drawingPicture(links: PartLinks, picture: XmlElement, frame?: XmlElement): Span {
  const [outer, inner] = [frame?.attributes, descendants(picture, 'cNvPr')[0]?.attributes];
  const alt = outer?.descr || inner?.descr || outer?.title || inner?.title;
  const { link, embed } = descendants(picture, 'blip')[0]?.attributes ?? {};
  return pictureSpan(alt, { url: relatedPicture(links, link).url, ...relatedPicture(links, embed) });
}
