interface Entry {
  level: number;
  title: string;
  file: string | undefined;
}

/** A heading longer than this is a paragraph in a heading's style, and every chunk below would repeat it. */
const LONGEST_TITLE = 300;

const isWithin = (file: string | undefined, outer: string | undefined): boolean =>
  outer === undefined || file === outer || Boolean(file?.startsWith(`${outer}/`));

/** The headings above a point of the text. Those of a file inside another neither end nor outlast the outer ones. */
export class Outline {
  private entries: Entry[] = [];

  get titles(): string[] {
    return this.entries.map(({ title }) => title);
  }

  enterFile(file: string | undefined): void {
    this.entries = this.entries.filter((entry) => isWithin(file, entry.file));
  }

  /** Ends the sections of this level and deeper. */
  endSections(level: number, file: string | undefined): void {
    this.entries = this.entries.filter((entry) => entry.file !== file || entry.level < level);
  }

  begin(level: number, title: string, file: string | undefined): void {
    const shown =
      title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE).replace(/\s\S*$|[\ud800-\udbff]$/, '')}…` : title;
    this.entries.push({ level, title: shown, file });
  }
}
