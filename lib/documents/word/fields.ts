/** The address in a `HYPERLINK` field instruction, unless it only points within the document. */
export function fieldLink(instruction: string): string | undefined {
  const [, quoted, bare] = /^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s\\]+))/i.exec(instruction) ?? [];
  return quoted ?? bare;
}

export function isPageNumberField(instruction: string): boolean {
  return /^\s*(PAGE|NUMPAGES|SECTIONPAGES)\b/i.test(instruction);
}
