import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { blocksToMarkdown, paragraphBlocks, type Block } from './blocks.js';

/** Cached values by point index. Sparse, because a chart may declare far more points than it holds. */
type Points = Map<number, string>;

interface Series {
  name: string;
  categories: Points;
  values: Points;
}

const DAY_MS = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);

function formatNumber(stored: string, formatCode: string, epoch: number): string {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return stored;
  const code = formatCode.replace(/"[^"]*"|\[[^\]]*\]|\\.|General/gi, '');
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
      const text = isNumeric ? formatNumber(stored, point.attributes.formatCode ?? formatCode, epoch) : stored;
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

function labelOf(holder: XmlElement | undefined): string {
  const paragraphs = descendants(holder, 'p').map((paragraph) => descendants(paragraph, 't').map(textOf).join(''));
  return paragraphs.join(' ').trim() || descendants(holder, 'v').map(textOf).join(' ').trim();
}

function classicSeries(root: XmlElement, epoch: number): Series[] {
  return descendants(child(root, 'chart', 'plotArea'), 'ser').flatMap((series) => {
    const name = labelOf(child(series, 'tx'));
    const categories = pointsOf(child(series, 'cat') ?? child(series, 'xVal'), epoch);
    return [
      { name, categories, values: pointsOf(child(series, 'val') ?? child(series, 'yVal'), epoch) },
      { name: `${name} (size)`, categories, values: pointsOf(child(series, 'bubbleSize'), epoch) },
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
  return [...groups.values()].map((group) => {
    const { categories } = group[0]!;
    const indexes = new Set([categories, ...group.map(({ values }) => values)].flatMap((points) => [...points.keys()]));
    const rows = [...indexes]
      .sort((a, b) => a - b)
      .map((index) => [
        categories.get(index) ?? String(index + 1),
        ...group.map(({ values }) => values.get(index) ?? ''),
      ]);
    return { kind: 'table', rows: [['', ...group.map(({ name }) => name)], ...rows] };
  });
}

/** An untitled chart is named by its kind, such as `bar`, when that is known. */
export function chartCaption(title: string, kind: string, axes: string[]): Block[] {
  const name = title ? `Chart: ${title}` : kind && `${kind[0]!.toUpperCase()}${kind.slice(1)} chart`;
  const lines = [name, axes.length > 0 ? `Axes: ${axes.join('; ')}` : ''];
  return lines.flatMap((text) => paragraphBlocks([{ text }]));
}

/** A chart part's title, axis titles and cached data. Empty when the part holds none of them. */
export function chartBlocks(chartRoot: XmlElement): Block[] {
  const date1904 = child(chartRoot, 'date1904');
  const epoch = date1904 && !['0', 'false'].includes(date1904.attributes.val ?? '') ? EPOCH_1904 : EPOCH_1900;
  const title = labelOf(child(chartRoot, 'chart', 'title'));
  const plots = childElements(child(chartRoot, 'chart', 'plotArea'));
  const kind = plots.map(({ name }) => /^(\w+?)(3D)?Chart$/.exec(name)?.[1]).find(Boolean) ?? '';
  const axes = plots.map((axis) => labelOf(child(axis, 'title'))).filter(Boolean);
  const series = [...classicSeries(chartRoot, epoch), ...extendedSeries(chartRoot, epoch)];
  return [...chartCaption(title, kind, axes), ...dataTables(series)];
}

export function chartToMarkdown(chartRoot: XmlElement): string {
  return blocksToMarkdown(chartBlocks(chartRoot));
}
