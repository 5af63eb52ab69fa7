/** What a file says of itself. */
export interface Metadata {
  title?: string;
  author?: string;
  /** In ISO 8601. */
  created?: string;
  /** Pages or slides. */
  pages?: number;
  /** In seconds. */
  duration?: number;
}

/** Longer than any real title or list of authors, and short enough to go with every reply. */
const LONGEST_VALUE = 1000;
const ISO_DATE = /^\d{4}(?:-\d\d(?:-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?)?)?)?$/;
/** Programs write the zero of their clock for a date that was never set. */
const UNSET_DATE = /^(?:0|1601-01-01|1899-12-3|1970-01-01T00:00:00)/;

function line(text = ''): string {
  return text
    .slice(0, LONGEST_VALUE)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** Without the values that are empty or make no sense, so that a reader may pass on whatever it finds. */
export function tidyMetadata({ title, author, created, pages, duration }: Metadata = {}): Metadata {
  const date = line(created);
  const isDate = ISO_DATE.test(date) && !UNSET_DATE.test(date) && !Number.isNaN(Date.parse(date));
  const values = { title: line(title), author: line(author), created: isDate && date, pages, duration };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value));
}
