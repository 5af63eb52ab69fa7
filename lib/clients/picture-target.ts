import { resolve, sep } from 'node:path';

export interface PictureTarget {
  pictureFolder: string;
  pictureBase: string;
}

/** The converter's options for writing pictures into `folder`, and linking to them by the path `linkedAs`. */
export function picturesIn(folder: string, linkedAs: string): PictureTarget {
  // A space or a bracket would end a Markdown link early, and # or ? would end the path.
  const encode = (name: string): string => encodeURIComponent(name).replaceAll('(', '%28').replaceAll(')', '%29');
  const path = linkedAs.replaceAll(sep, '/').replace(/\/$/, '').split('/').map(encode).join('/');
  return { pictureFolder: resolve(folder), pictureBase: `${path}/` };
}
