/** Begins the address of a picture that the caller has yet to give a link. The picture's name follows. */
export const PICTURE_SCHEME = 'picture:';

export const PICTURE_PLACEHOLDER = /(?<=\]\()picture:([\da-f]{16}\.[a-z\d]+)(?=\))/g;

/** Puts each picture's link in place of its placeholder. A name that has no link stays as it is. */
export function linkPictures(text: string, linkOf: (name: string) => string | undefined): string {
  return text.replace(PICTURE_PLACEHOLDER, (placeholder, name: string) => linkOf(name) ?? placeholder);
}
