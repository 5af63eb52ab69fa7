import { dateToSerial, format, getFormatFromId, getFormatInfo, isValidFormat } from 'numfmt';

export type NumberFormat = (value: number) => string;

export const HIDDEN_LABEL = '(hidden)';
const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_BUILT_IN_ID = 81;
const WHOLE_NUMBER = /^-?[1-9]\d*$/;
const LITERAL_OR_PADDING = /("[^"]*"|\\.|\[[^\]]*\])|[_*]./g;

/** Every digit that a spreadsheet keeps: fifteen. A narrow column would round a long account number. */
export function general(value: number): string {
  const shortest = String(value);
  return shortest.length <= 15 || Number.isInteger(value) ? shortest : String(Number(value.toPrecision(15)));
}

/** Digits past the fifteenth, which a library may store, would not survive as a number. */
export const isShownAsStored = (value: string, format: NumberFormat): boolean =>
  format === general && WHOLE_NUMBER.test(value);

/** The short date is spelled by the reader's own regional settings, so it is given in the one form all can read. */
export function builtInCode(id: number): string {
  const code = id >= 0 && id <= LAST_BUILT_IN_ID ? getFormatFromId(id) : 'General';
  return code.replace('m/d/yyyy h:mm', 'yyyy-mm-dd hh:mm').replace('m/d/yyyy', 'yyyy-mm-dd');
}

/** The ways in which a sheet writes that a number is below zero. */
const SIGN = /[-−–(<▼▽↓△▲]|\b[CD]R\b/i;

/** A negative that the sheet shows by its colour alone gets the minus that plain text needs. */
export function withSign(shown: string): string {
  return /[1-9]/.test(shown) && !SIGN.test(shown) ? `-${shown}` : shown;
}

/** Whether the negative form has no word or symbol that the positive one lacks, as `0;0 "loss"` has. */
function looksPositive(negative: string, positive: string): boolean {
  return [...negative.replace(/[\d\s.,]/g, '')].every((character) => positive.includes(character));
}

/** Shows numbers as a spreadsheet does under the format code, without the padding that lines them up. */
export function numberFormat(formatCode: string, date1904: boolean): NumberFormat {
  // The region in a currency tag says whose symbol it is; it does not change the separators.
  const code = formatCode.replace(/\[\$([^\]-]+)-[^\]]*\]/g, '[$$$1]').replace(LITERAL_OR_PADDING, '$1');
  if (/^(general|@|)$/i.test(code) || !isValidFormat(code)) return general;
  const { type } = getFormatInfo(code);
  const isCalendar = type === 'date' || type === 'datetime';
  const hasSections = code.includes(';') && !isCalendar;
  const shift = date1904 && isCalendar ? DAYS_FROM_1900_TO_1904 : 0;
  return (value) => {
    // Only the 1904 system has negative times; the library would wrap them around midnight.
    const isNegativeTime = type === 'time' && value < 0;
    const shown = format(code, isNegativeTime ? -value : value + shift, { throws: false }).trim();
    if (shown === '' && value !== 0) return `${general(value)} ${HIDDEN_LABEL}`;
    if (isNegativeTime) return `-${shown}`;
    const mayLackSign = value < 0 && hasSections && !shown.startsWith('-');
    return mayLackSign && looksPositive(shown, format(code, -value, { throws: false })) ? withSign(shown) : shown;
  };
}

/** Looks up formats by cell style, compiling each on first use: a workbook may define thousands. */
export function formatsByStyle(
  formatIds: readonly number[],
  customCodes: ReadonlyMap<number, string>,
  date1904: boolean,
): (style: number) => NumberFormat {
  const compiled = new Map<number, NumberFormat>();
  return (style) => {
    const id = formatIds[style] ?? 0;
    if (!compiled.has(id)) compiled.set(id, numberFormat(customCodes.get(id) ?? builtInCode(id), date1904));
    return compiled.get(id)!;
  };
}

/** The day count of a date such as `2024-03-01` or `2024-03-01T09:30:00`, taken as written whatever its time zone. */
export function serialOfIsoDate(iso: string, date1904: boolean): number {
  const parts = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::([\d.]+))?)?/.exec(iso)?.slice(1);
  const serial = parts && dateToSerial(parts.map((part) => Number(part ?? 0)));
  return (serial ?? NaN) - (date1904 ? DAYS_FROM_1900_TO_1904 : 0);
}
