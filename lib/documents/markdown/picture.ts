/** Stands where a picture was, with its description if it has one. */
export const picturePlaceholder = (description = ''): string =>
  description ? `[Image: ${description}]` : '<!-- image -->';
