import { PAGE_NUMBER } from '../office/margins.js';

/** Kinds of form field in RTF and .doc, and the result that stands for the field's initial value. */
export const FORM = { checkBox: 1, dropDown: 2, unchanged: 25 } as const;

/** The address in a `HYPERLINK` field instruction, unless it only points within the document. */
export function fieldLink(instruction: string): string | undefined {
  const [, quoted, bare] = /^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s\\]+))/i.exec(instruction) ?? [];
  return quoted ?? bare;
}

export function isPageNumberField(instruction: string): boolean {
  return /^\s*(PAGE|NUMPAGES|SECTIONPAGES)\b/i.test(instruction);
}

/** The fields that have begun and not ended in one flow of text. They nest, and can span paragraphs. */
export class Fields {
  private readonly open: { instruction: string; showsResult: boolean }[] = [];

  /** In a header or footer, the stored page number is that of one page only. */
  constructor(private readonly isRunningText: boolean) {}

  /** False within an instruction, whose text the page does not show. */
  get isShowing(): boolean {
    return this.open.every(({ instruction, showsResult }) => showsResult && !this.isPageNumber(instruction));
  }

  get link(): string | undefined {
    return this.open.map(({ instruction }) => fieldLink(instruction)).find(Boolean);
  }

  begin(instruction = ''): void {
    this.open.push({ instruction, showsResult: false });
  }

  instruct(text: string): void {
    const field = this.open.at(-1);
    if (field && !field.showsResult) field.instruction += text;
  }

  separate(): void {
    if (this.open.length > 0) this.open.at(-1)!.showsResult = true;
  }

  /** Gives the text to put in the field's place, if any. */
  end(): string {
    const { instruction = '', showsResult } = this.open.pop() ?? {};
    if (this.isPageNumber(instruction)) return PAGE_NUMBER;
    // A click-here prompt has no result: its text is the end of its instruction.
    return showsResult ? '' : (/^\s*MACROBUTTON\s+\S+\s+(.*)/i.exec(instruction)?.[1] ?? '');
  }

  forInnerFlow(): Fields {
    return new Fields(this.isRunningText);
  }

  private isPageNumber(instruction: string): boolean {
    return this.isRunningText && isPageNumberField(instruction);
  }
}
