import type { ZipArchive } from '../../containers/zip-archive.js';
import { spansOf, type Inline, type Picture } from '../../model/index.js';

/** A picture whose bytes are still in the package. */
export interface PackedPicture extends Picture {
  member?: string;
}

/** An address on the web stays one; any other is taken to name a member of the package. */
export function pictureAt(address: string | undefined): PackedPicture {
  return address && /^https?:/i.test(address) ? { url: address } : { member: address };
}

/** Gives the pictures among these their bytes. A damaged one gets none. */
export async function loadPictures(inlines: Iterable<Inline>, archive: ZipArchive): Promise<void> {
  const loaded = new Map<string, Buffer | undefined>();
  for (const inline of inlines) {
    for (const { picture } of spansOf(inline) as { picture?: PackedPicture }[]) {
      if (!picture?.member) continue;
      const member = picture.member.replace(/^\.\//, '');
      if (!loaded.has(member)) loaded.set(member, await archive.bytes(member).catch(() => undefined));
      picture.bytes = loaded.get(member);
    }
  }
}
