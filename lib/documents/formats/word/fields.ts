import { inFont, isSymbolFont, symbolCharacter, type Span } from '../../model/index.js';
import { iconv } from '../../text/libraries.js';
import { PAGE_NUMBER, WARNINGS } from '../office/margins.js';
import { equationField } from './equation-field.js';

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

/** Fields that Word works out from the rest of the document, the clock or another file. */
const CALCULATED =
  /^\s*(?:=|(?:TOC|INDEX|REF|PAGEREF|NOTEREF|STYLEREF|SEQ|AUTONUM\w*|LISTNUM|DATE|TIME|\w+DATE|AUTHOR|TITLE|SUBJECT|FILENAME|DOCPROPERTY|DOCVARIABLE|INCLUDETEXT|CITATION|BIBLIOGRAPHY|DISPLAYBARCODE)\b)/i;

function symbolField(instruction: string): string | undefined {
  const code = Number(/^\s*SYMBOL\s+(0x[\da-f]+|\d+)/i.exec(instruction)?.[1]);
  if (!(code <= 0xffff)) return undefined;
  const [, quoted, bare] = /\\f\s*(?:"([^"]*)"|(\S+))/i.exec(instruction) ?? [];
  if (/\\u\b/i.test(instruction) || code > 0xff)
    return inFont(String.fromCharCode(code), code > 0xff ? (quoted ?? bare) : undefined);
  const font = quoted ?? bare ?? '';
  return isSymbolFont(font) ? symbolCharacter(font, code) : iconv().decode(Buffer.from([code]), 'cp1252');
}

/** What a field shows when the file stores no result for it. Many fields hold all of that in their instruction. */
export function unstoredResult(instruction: string, warnings: Set<string>): Span[] {
  const equation = /^\s*EQ\s(.*)/is.exec(instruction)?.[1];
  if (equation) return equationField(equation);
  const merged = /^\s*MERGEFIELD\s+(?:"([^"]+)"|(\S+))/i.exec(instruction);
  const text =
    symbolField(instruction) ??
    /^\s*(?:MACRO|GOTO)BUTTON\s+\S+\s+(.*)/i.exec(instruction)?.[1] ??
    /^\s*QUOTE\s+"([^"]*)"/i.exec(instruction)?.[1] ??
    (merged && `«${merged[1] ?? merged[2]}»`);
  if (CALCULATED.test(instruction)) warnings.add(WARNINGS.emptyField);
  return text ? [{ text }] : [];
}

/** The fields that have begun and not ended in one flow of text. They nest, and can span paragraphs. */
export class Fields {
  private readonly open: { instruction: string; showsResult: boolean; hasResult?: boolean }[] = [];

  /** In a header or footer, the stored page number is that of one page only. */
  constructor(
    private readonly warnings: Set<string>,
    private readonly isRunningText = false,
  ) {}

  /** False within an instruction, whose text the page does not show. */
  get isShowing(): boolean {
    return this.open.every(({ instruction, showsResult }) => showsResult && !this.isPageNumber(instruction));
  }

  /** Whether the page shows this text, which then is the result of the fields around it. */
  shows(text: string): boolean {
    if (this.open.length === 0) return true;
    if (text) this.fill();
    return this.isShowing;
  }

  /** Notes that the open fields have a result, which may be a picture. */
  fill(): void {
    for (const field of this.open) field.hasResult ||= field.showsResult;
  }

  get link(): string | undefined {
    return this.open.length === 0
      ? undefined
      : this.open.map(({ instruction }) => fieldLink(instruction)).find(Boolean);
  }

  begin(instruction = ''): void {
    this.open.push({ instruction, showsResult: false });
  }

  instruct(text: string, font?: string): void {
    const field = this.open.at(-1);
    if (field && !field.showsResult)
      field.instruction += /^\s*EQ\s/i.test(field.instruction) && !text.includes('\\') ? inFont(text, font) : text;
  }

  separate(): void {
    if (this.open.length > 0) this.open.at(-1)!.showsResult = true;
  }

  /** Gives what to put in the field's place, if anything. */
  end(): Span[] {
    const { instruction = '', hasResult } = this.open.pop() ?? {};
    if (this.isPageNumber(instruction)) return [{ text: PAGE_NUMBER }];
    return hasResult ? [] : unstoredResult(instruction, this.warnings);
  }

  forInnerFlow(): Fields {
    return new Fields(this.warnings, this.isRunningText);
  }

  private isPageNumber(instruction: string): boolean {
    return this.isRunningText && isPageNumberField(instruction);
  }
}
