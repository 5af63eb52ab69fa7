// Much that lines up is no table: lists, formulas, the labels of a chart, justified text.
import { areaOf, type Box, encloses, grown, intersectionOf, overlaps } from '../page.js';
import { share, sum } from '../statistics.js';
import { isNumeric, SECTION_NUMBER, STARTS_LOWER, wordCount } from '../text.js';
import type { Draft } from './draft.js';
import { isFigure, isValue } from './figures.js';
import { gapInEms, isMarker } from './pieces.js';
import type { Ruling } from './ruling.js';
import { entriesByColumn, type Entry, entryIn, figureColumnsOf, type TableLine } from './table-lines.js';

/** The share of cells with a mathematical sign from which lines are a formula. */
const MANY_SIGNS = 0.25;
/** In justified text, more than these shares of the gaps are narrow and come in mid-sentence. */
const [NARROW_GAPS, MID_SENTENCE] = [0.75, 0.4];
/** The share of even steps along an axis, and of filled cells among a chart's labels. */
const [EVEN_STEPS, SPARSE] = [0.7, 0.55];
/** The share of lines with several figures from which they are surely a table. */
const MOST_LINES = 0.6;
const FORMULA_NUMBER = /^\([A-Z]?\.?\d{1,2}(?:\.\d+)*[a-z]?\)$/;
/** A note's number or a share, which belongs to the figure before it. */
const REMARK = /^\((?:\d|.*%)\)$/;
const FOOTNOTE_MARK = /^(?:\(?[*†‡§¶#]+\)?|[a-z¹²³⁴⁵⁶⁷⁸⁹]|(?:Source|Note|NOTE|SOURCE)[sS]?:)$/;
/** The share of cells that may lie across an edge, and of rows that may have two figures in one cell. */
const [MOST_SPANNING, MOST_CROWDED] = [0.25, 0.15];
/** The share of its cells that a table fills at least. A table of a few rows has less to show for itself. */
const [LEAST_FILLED, LEAST_FILLED_IF_SHORT, SHORT] = [0.35, 0.6, 4];
/** In ems: the gaps of justified text are narrower on average. */
const STRETCHED_SPACE = 1.6;
/** The share of a region that curves cover in a chart, and the share of cells that its labels fill at most. */
const [PLOTTED, FULLEST_CHART] = [0.08, 0.8];
/** An axis has at least this many marks. */
const SHORTEST_AXIS = 4;
/** In points: how far outside its curves the labels of a chart stand. */
const AXIS_LABELS = 30;

const textsOf = (entries: readonly Entry[]): string[] => entries.map(({ run }) => run.text);

/** The parts of a displayed formula line up too. */
function isFormula({ lines, width }: Draft): boolean {
  const texts = lines.flatMap(({ entries }) => textsOf(entries));
  const ends = textsOf(lines.flatMap((line) => entryIn(line, width - 1) ?? []));
  const isNumbered =
    ends.some((text) => FORMULA_NUMBER.test(text)) &&
    ends.every((text) => FORMULA_NUMBER.test(text) || text.length < 3);
  const signs = share(texts, (text) => (/[=∑∏∫∂≤≥∈]/.test(text) || FORMULA_NUMBER.test(text)) && wordCount(text) < 3);
  const holds = (sign: RegExp): boolean => texts.some((text) => sign.test(text));
  return (isNumbered && holds(/[=∑∏∫≤≥∈×→]/)) || (signs > MANY_SIGNS && holds(/[=∑∏∫]/));
}

function isList(rows: readonly TableLine[], width: number): boolean {
  const isLabel = (text: string): boolean =>
    isMarker(text) ||
    FOOTNOTE_MARK.test(text) ||
    (!text.includes(' ') && SECTION_NUMBER.test(text) && (rows.length < SHORT || text.includes('.')));
  const labels = textsOf(rows.flatMap((line) => entryIn(line, 0) ?? []));
  return width === 2 && labels.every(isLabel) && !rows.every(({ entries }) => textsOf(entries).every(isNumeric));
}

function isJustified(rows: readonly TableLine[]): boolean {
  const pairs = rows.flatMap(({ entries }) =>
    entries.slice(1).map(({ run }, index) => [(entries[index] as Entry).run, run] as const),
  );
  const narrow = share(
    pairs,
    ([before, run]) =>
      Math.abs(gapInEms(before, run)) < STRETCHED_SPACE * (run.monospace ? 1.5 : 1) && !isValue(run.text),
  );
  return (
    narrow > NARROW_GAPS && (rows.length < 3 || share(pairs, ([, run]) => STARTS_LOWER.test(run.text)) > MID_SENTENCE)
  );
}

/** Numbers that fall in even steps, as up the side of a chart. */
function isAxis(entries: readonly Entry[]): boolean {
  const values = textsOf(entries)
    .filter(isFigure)
    .map((text) => Number(text.replace('−', '-').replace(/[^\d.-]/g, '')));
  const steps = values.slice(1).map((value, index) => (values[index] as number) - value);
  const [step = 0] = steps;
  return (
    values.length >= SHORTEST_AXIS &&
    step > 0 &&
    share(steps, (other) => Math.abs(other - step) < step / 100) > EVEN_STEPS
  );
}

/** `filled` is the share of the region's cells that have text. */
export function isPlotted(region: Box, filled: number, { plots }: Ruling): boolean {
  const covered = sum(plots, (plot) => (overlaps(plot, region) ? areaOf(intersectionOf(plot, region)) : 0));
  return filled < FULLEST_CHART && covered > PLOTTED * areaOf(region);
}

function isChart(draft: Draft, ruling: Ruling): boolean {
  const { lines, width } = draft;
  const columns = [...entriesByColumn(lines).values()];
  const filled = sum(lines, ({ entries }) => entries.length) / (lines.length * width);
  const axes = columns.filter(isAxis).length;
  const isHeaded =
    draft.header > 0 &&
    entriesByColumn(lines.slice(0, draft.header)).size === width &&
    lines[0]?.entries.every(({ run }) => !isFigure(run.text));
  const isLegend =
    figureColumnsOf(lines).size === 0 && ruling.plots.some((plot) => encloses(grown(plot, AXIS_LABELS), draft));
  return (
    isLegend || (!isHeaded && (isPlotted(draft, filled, ruling) || (axes > 0 && filled < SPARSE) || axes === width))
  );
}

/** `unresolved` is for rows of figures that are surely a table, but whose columns cannot be trusted. */
export function verdictOn(draft: Draft, ruling: Ruling): 'table' | 'unresolved' | 'chart' | 'text' {
  const { lines, width, header } = draft;
  const body = lines.slice(header).filter(({ entries }) => entries.length > 1);
  const figuresIn = ({ entries }: TableLine): Entry[] =>
    entries.filter(({ run }) => isFigure(run.text) && !REMARK.test(run.text));
  const isCrowded = (line: TableLine): boolean =>
    new Set(figuresIn(line).map(({ from }) => from)).size < figuresIn(line).length;
  const spanning = share(
    body.flatMap(({ entries }) => entries),
    ({ from, to }) => to > from,
  );
  if (isFormula(draft)) return 'text';
  if (isChart(draft, ruling)) return 'chart';
  if (width < 2 || spanning > MOST_SPANNING || share(body, isCrowded) > MOST_CROWDED)
    return body.length >= 3 && share(body, (line) => figuresIn(line).length > 1) > MOST_LINES ? 'unresolved' : 'text';

  const rows = lines.filter(({ entries }) => entries.some(({ from }) => from !== entries[0]?.from));
  if (rows.length < 2 || isList(rows, width) || isJustified(rows)) return 'text';
  const filled = sum(rows, ({ entries }) => entries.length) / (rows.length * width);
  if (filled > (rows.length < SHORT ? LEAST_FILLED_IF_SHORT : LEAST_FILLED)) return 'table';
  return header > 0 && rows.length >= SHORT && entriesByColumn(lines.slice(0, header)).size >= width - 1
    ? 'table'
    : 'text';
}
