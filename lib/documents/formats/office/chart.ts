import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { GAP, isBlank, joinInlines, paragraph, table, type Block, type Inline, type Span } from '../../model/index.js';
import { labelSpans } from './drawing-text.js';

/** Cached values by point index. Sparse, because a chart may declare far more points than it holds. */
type Points = Map<number, string>;

interface Series {
  name: Span[];
  categories: Points;
  values: Points;
}

const DAY_MS = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);

export const ISO_DATE_CODE = 'yyyy-mm-dd';
/** From 1954 to 2118. On a date axis with no date format, smaller numbers are more likely years or weeks. */
const LIKELY_DAYS = { first: 20_000, last: 80_000 };

const withoutLiterals = (formatCode: string): string => formatCode.replace(/"[^"]*"|\[[^\]]*\]|\\.|General/gi, '');
const isDateCode = (formatCode: string): boolean => /[dyhs]|mmm/i.test(withoutLiterals(formatCode));
export const isLikelyDay = (stored: string): boolean =>
  Number(stored) >= LIKELY_DAYS.first && Number(stored) <= LIKELY_DAYS.last;

/** A chart's number in full, or as a date or a percentage if that is how it is shown. */
export function chartNumber(stored: string, formatCode: string, epoch = EPOCH_1900): string {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return stored;
  const code = withoutLiterals(formatCode);
  const [hasDate, hasTime] = [/[dy]|mmm/i.test(code), /[hs]/i.test(code)];
  const date = new Date(epoch + Math.round((value * DAY_MS) / 1000) * 1000);
  if ((hasDate || hasTime) && !Number.isNaN(date.getTime())) {
    const stamp = date.toISOString().replace('T', ' ');
    return stamp.slice(hasDate ? 0 : 11, hasTime ? 19 : 10);
  }
  return code.includes('%') ? `${+(value * 100).toPrecision(15)}%` : String(+value.toPrecision(15));
}

function levelPoints(level: XmlElement, isNumeric: boolean, epoch: number): Points {
  const formatCode = level.attributes.formatCode ?? textOf(child(level, 'formatCode'));
  return new Map(
    childElements(level, 'pt').map((point, position) => {
      const stored = textOf(child(point, 'v') ?? point);
      const text = isNumeric ? chartNumber(stored, point.attributes.formatCode ?? formatCode, epoch) : stored;
      return [Number(point.attributes.idx ?? position), text];
    }),
  );
}

/** Category levels come innermost first, and an outer label holds until the next one. */
function pointsOf(source: XmlElement | undefined, epoch: number): Points {
  const isNumeric = (level: XmlElement): boolean => level.name.startsWith('num') || source?.name === 'numDim';
  const [points = new Map<number, string>(), ...outerLevels] = ['lvl', 'strCache', 'strLit', 'numCache', 'numLit']
    .flatMap((name) => descendants(source, name))
    .map((level) => levelPoints(level, isNumeric(level), epoch));
  for (const outer of outerLevels) {
    let label = '';
    for (const [index, inner] of points) {
      label = outer.get(index) || label;
      points.set(index, [label, inner].filter(Boolean).join(' / '));
    }
  }
  return points;
}

function labelOf(holder: XmlElement | undefined): Span[] {
  const typed = labelSpans(holder, GAP);
  return isBlank(typed) ? [{ text: descendants(holder, 'v').map(textOf).join(' ').trim() }] : typed;
}

/** The cache may hold bare day counts, which only the axis shows as dates. */
function asAxisShows(categories: Points, axis: XmlElement | undefined, epoch: number): Points {
  const own = child(axis, 'numFmt')?.attributes.formatCode ?? '';
  const areDays = axis?.name === 'dateAx' && [...categories.values()].every(isLikelyDay);
  const code = isDateCode(own) ? own : areDays && ISO_DATE_CODE;
  // Chart tools leave a date format on axes of years, too.
  const isYear = (stored: string): boolean => /^(?:19|20)\d\d$/.test(stored);
  if (!code || [...categories.values()].every(isYear)) return categories;
  return new Map([...categories].map(([index, stored]) => [index, chartNumber(stored, code, epoch)]));
}

function classicSeries(root: XmlElement, epoch: number): Series[] {
  const parts = childElements(child(root, 'chart', 'plotArea'));
  const axisId = (part: XmlElement): string | undefined => child(part, 'axId')?.attributes.val;
  const plotted = parts.flatMap((plot) => {
    const axis = parts.find((part) => part.name.endsWith('Ax') && axisId(part) === axisId(plot));
    return (plot.name === 'ser' ? [plot] : descendants(plot, 'ser')).map((series) => ({ series, axis }));
  });
  return plotted.flatMap(({ series, axis }) => {
    const name = labelOf(child(series, 'tx'));
    const source = child(series, 'cat') ?? child(series, 'xVal');
    const isText = child(source, 'strRef') && axis?.name !== 'dateAx' && axis?.name !== 'valAx';
    const categories = asAxisShows(pointsOf(source, epoch), isText ? undefined : axis, epoch);
    return [
      { name, categories, values: pointsOf(child(series, 'val') ?? child(series, 'yVal'), epoch) },
      { name: [...name, { text: ' (size)' }], categories, values: pointsOf(child(series, 'bubbleSize'), epoch) },
    ];
  });
}

/** Waterfall, treemap, funnel and the other charts added in Office 2016 keep their data apart from the series. */
function extendedSeries(root: XmlElement, epoch: number): Series[] {
  const dataSets = childElements(child(root, 'chartData'), 'data');
  return descendants(child(root, 'chart', 'plotArea'), 'series').map((series) => {
    const data = dataSets.find(({ attributes }) => attributes.id === child(series, 'dataId')?.attributes.val);
    return {
      name: labelOf(child(series, 'tx')),
      categories: pointsOf(child(data, 'strDim'), epoch),
      values: pointsOf(child(data, 'numDim'), epoch),
    };
  });
}

/** Series share a table only when they share categories: each scatter series may have its own x values. */
function dataTables(allSeries: Series[]): Block[] {
  const groups = new Map<string, Series[]>();
  let key = '';
  for (const series of allSeries.filter(({ values }) => values.size > 0)) {
    if (series.categories.size > 0) key = JSON.stringify([...series.categories]);
    groups.set(key, [...(groups.get(key) ?? []), series]);
  }
  return [...groups.values()].flatMap((group) => {
    const { categories } = group[0]!;
    const indexes = new Set([categories, ...group.map(({ values }) => values)].flatMap((points) => [...points.keys()]));
    const rows = [...indexes]
      .sort((a, b) => a - b)
      .map((index) => [
        categories.get(index) ?? String(index + 1),
        ...group.map(({ values }) => values.get(index) ?? ''),
      ]);
    return table([['', ...group.map(({ name }) => name)], ...rows]);
  });
}

/** A chart's kind, such as `bar`, follows its title or takes its place, since the table of its data does not show it. */
export function chartCaption(title: Inline, kind: string, axes: Inline[]): Block[] {
  const led = (label: string, texts: Inline[]): Block[] =>
    texts.length > 0 ? paragraph([{ text: `${label}:` }, GAP, ...joinInlines(texts, { text: '; ' })]) : [];
  const name = isBlank(title)
    ? paragraph(kind && `${kind[0]!.toUpperCase()}${kind.slice(1)} chart`)
    : led('Chart', [kind ? joinInlines([title, `(${kind} chart)`], { text: ' ' }) : title]);
  return [
    ...name,
    ...led(
      'Axes',
      axes.filter((axis) => !isBlank(axis)),
    ),
  ];
}

/** A chart part's title, axis titles and cached data. Empty when the part holds none of them. */
export function chartBlocks(chartRoot: XmlElement): Block[] {
  const date1904 = child(chartRoot, 'date1904');
  const epoch = date1904 && !['0', 'false'].includes(date1904.attributes.val ?? '') ? EPOCH_1904 : EPOCH_1900;
  const title = labelOf(child(chartRoot, 'chart', 'title'));
  const plots = childElements(child(chartRoot, 'chart', 'plotArea'));
  const kind = [...new Set(plots.flatMap(({ name }) => /^(\w+?)(3D)?Chart$/.exec(name)?.[1] ?? []))].join(' and ');
  const axes = plots.map((axis) => labelOf(child(axis, 'title')));
  const series = [...classicSeries(chartRoot, epoch), ...extendedSeries(chartRoot, epoch)];
  return [...chartCaption(title, kind, axes), ...dataTables(series)];
}
