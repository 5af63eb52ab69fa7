import { boundsOf, type Box, centreOf, widthOf } from '../page.js';
import { dividersBetween, type Ruling } from './ruling.js';
import { type Entry, entryIn, extentsOf, type TableLine } from './table-lines.js';

/** In ems: how far from its column's edge or middle a heading may be and still be aligned with it. */
const ALIGNED = 0.35;
/** How far from the middle of its columns a group heading may be: in ems, or as a share of their width if that is more. */
const [OFF_CENTRE, OFF_CENTRE_SHARE] = [1, 0.07];

type Range = Pick<Entry, 'from' | 'to'>;

function underlined(entry: Entry, line: TableLine, rules: readonly Box[], columns: readonly Box[]): Range | undefined {
  const holds = (rule: Box, box: Box): boolean => centreOf(box) > rule.left && centreOf(box) < rule.right;
  const rule = rules.find((candidate) => holds(candidate, entry.run));
  if (!rule || line.entries.some((other) => other !== entry && holds(rule, other.run))) return undefined;
  const [from, to] = [
    columns.findIndex((column) => holds(rule, column)),
    columns.findLastIndex((column) => holds(rule, column)),
  ];
  return from > 0 && to > from ? { from, to } : undefined;
}

/** The widest range between `first` and `last` over whose middle the heading stands. */
function centred({ run, from, to }: Entry, first: number, last: number, columns: readonly Box[]): Range | undefined {
  let best: Range | undefined;
  for (let start = first; start <= from; start++) {
    for (let end = Math.max(to, start + 1); end <= last; end++) {
      const box = boundsOf(columns.slice(start, end + 1));
      const fits =
        Math.abs(centreOf(box) - centreOf(run)) < Math.max(OFF_CENTRE * run.size, OFF_CENTRE_SHARE * widthOf(box));
      if (fits && (!best || end - start > best.to - best.from)) best = { from: start, to: end };
    }
  }
  return best;
}

/** Where the headings beneath repeat, as `Rate, Fee, Rate, Fee`, each repeat is a group. */
function repeatedGroups(last: TableLine): Range[] {
  const texts = last.entries.map(({ run }) => run.text);
  const start = texts.findIndex((text, index) => texts.includes(text, index + 1));
  const period = texts.indexOf(texts[start] ?? '', start + 1) - start;
  if (start < 0 || period < 2) return [];
  return last.entries.flatMap(({ from, run }, index) => {
    const end = last.entries[index + period - 1];
    return run.text === texts[start] && end ? { from, to: end.to } : [];
  });
}

function widenLine(lines: readonly TableLine[], index: number, length: number, width: number, ruling: Ruling): void {
  const [line, next] = lines.slice(index, index + 2) as [TableLine, TableLine];
  const lower = lines.slice(index + 1, length);
  const groups = repeatedGroups(lines[length - 1] as TableLine);
  const columns = extentsOf(lines.slice(index + 1), width);
  const rules = dividersBetween(
    ruling,
    line,
    lower.find(({ entries }) => entries.some(({ from }) => from > 0)) ?? next,
  );
  const countIn = (other: TableLine | undefined, range: Range): number =>
    other?.entries.filter(({ from, to }) => from >= range.from && to <= range.to).length ?? 0;

  const rangeOf = (entry: Entry, at: number, isAmongGroups: boolean): Range | undefined => {
    const { run, from, to } = entry;
    const near = (a: number, b: number): boolean => Math.abs(a - b) < ALIGNED * run.size;
    const group = groups.find((range) => range.from <= from && range.to >= to && countIn(line, range) === 1);
    const box = group && boundsOf(columns.slice(group.from, group.to + 1));
    const repeats = box && (near(run.left, box.left) || Math.abs(centreOf(run) - centreOf(box)) < widthOf(box) / 6);
    const beneath = lower.map((other) => entryIn(other, from)?.run).find(Boolean) ?? (columns[from] as Box);
    const isAligned =
      near(run.left, beneath.left) || near(run.right, beneath.right) || near(centreOf(run), centreOf(beneath));
    const wraps = from === to && isAligned && !isAmongGroups;
    const [first, last] = [
      (line.entries[at - 1]?.to ?? Math.min(0, from - 1)) + 1,
      (line.entries[at + 1]?.from ?? width) - 1,
    ];
    return (
      underlined(entry, line, rules, columns) ??
      (repeats ? group : wraps ? undefined : centred(entry, first, last, columns))
    );
  };
  // A heading over the middle one of three columns looks like that column's own, until its neighbours prove to be groups.
  const settled = new Set<Entry>();
  for (const isAmongGroups of [false, true]) {
    line.entries.forEach((entry, at) => {
      const range = entry.to > 0 && !settled.has(entry) ? rangeOf(entry, at, isAmongGroups) : undefined;
      if (range && lower.some((other) => countIn(other, range) > 1) && countIn(lines[index - 1], range) < 2)
        settled.add(Object.assign(entry, range));
    });
    if (settled.size === 0) return;
  }
}

/** Widens each heading that stands over several columns to all of them: its text alone seldom reaches that far. */
export function widenGroupHeadings(lines: readonly TableLine[], length: number, width: number, ruling: Ruling): void {
  for (let index = length - 2; index >= 0; index--) widenLine(lines, index, length, width, ruling);
}
