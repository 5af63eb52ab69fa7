import { posix } from 'node:path';
import { childElements } from './xml.js';
import type { ZipArchive } from './zip-archive.js';

export interface Relationship {
  /** The last segment of the type URI (`slide`, `comments`), which strict and transitional files share. */
  type: string;
  /** A part name, or a URL when `external`. */
  target: string;
  external: boolean;
}

/** The member that an address in a package refers to, whether or not it is percent-encoded. */
export function resolvePart(archive: ZipArchive, folder: string, target: string): string {
  const part = target.startsWith('/') ? target.slice(1) : posix.join(folder, target);
  if (archive.member(part)) return part;
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** The relationships of an Office Open XML part, by id. The empty part name gives the package's own. */
export async function relationshipsOf(archive: ZipArchive, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const root = await archive.xml(posix.join(folder, '_rels', `${posix.basename(part)}.rels`));
  const relationships = new Map<string, Relationship>();
  for (const { attributes } of childElements(root, 'Relationship')) {
    const { Id: id = '', Type: type = '', Target: target = '' } = attributes;
    const external = attributes.TargetMode === 'External';
    relationships.set(id, {
      type: type.slice(type.lastIndexOf('/') + 1),
      target: external ? target : resolvePart(archive, folder, target),
      external,
    });
  }
  return relationships;
}

export function targetOfType(relationships: Map<string, Relationship>, type: string): string | undefined {
  return [...relationships.values()].find((relationship) => relationship.type === type)?.target;
}

/** The document, workbook or presentation part, which need not have its usual name. */
export async function mainPartOf(archive: ZipArchive): Promise<string | undefined> {
  return targetOfType(await relationshipsOf(archive, ''), 'officeDocument');
}
