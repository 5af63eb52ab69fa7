import { parseXml } from '#lib/documents/containers/xml.js';
import { chartBlocks } from '#lib/documents/formats/office/chart.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';
import { points } from './harness.js';

const title = (text) => `<title><tx><rich><p><r><t>${text}</t></r></p></rich></tx></title>`;
const numbers = (values, format = 'General') =>
  `<numCache><formatCode>${format}</formatCode>${points(values)}</numCache>`;
const series = (name, data) => `<ser><tx><v>${name}</v></tx>${data}</ser>`;
const convert = (plot, { before = '', heading = '' } = {}) =>
  writeMarkdown(
    chartBlocks(parseXml(`<chartSpace>${before}<chart>${heading}<plotArea>${plot}</plotArea></chart></chartSpace>`)),
  );

test('gives the titles, dates and percentages as shown, without floating-point tails', () => {
  const data = `<cat>${numbers([45292, 45293], 'm/d/yyyy')}</cat><val>${numbers([0.07, 0.5], '0%')}</val>`;
  const plot = series('Share', data) + series('Mass', `<val>${numbers(['4.4000000000000004'])}</val>`);
  expect(convert(`<lineChart>${plot}</lineChart><valAx>${title('kg')}</valAx>`, { heading: title('Crop') })).toBe(
    'Chart: Crop (line chart)\n\nAxes: kg\n\n|  | Share | Mass |\n| --- | --- | --- |\n| 2024-01-01 | 7% | 4.4 |\n| 2024-01-02 | 50% |  |',
  );
});

test('counts dates from 1904 when the chart says so', () => {
  const plot = series('A', `<cat>${numbers([1], 'd-mmm')}</cat><val>${numbers([2])}</val>`);
  expect(convert(plot, { before: '<date1904 val="1"/>' })).toContain('| 1904-01-02 | 2 |');
});

test('keeps scatter series with different x values apart', () => {
  const scatter = (name, x, y) => series(name, `<xVal>${numbers([x])}</xVal><yVal>${numbers([y])}</yVal>`);
  expect(convert(scatter('A', 1, 2) + scatter('B', 3, 4))).toBe(
    '|  | A |\n| --- | --- |\n| 1 | 2 |\n\n|  | B |\n| --- | --- |\n| 3 | 4 |',
  );
});

test('joins the levels of a category', () => {
  const levels = `<lvl>${points(['Q1', 'Q2'])}</lvl><lvl>${points(['2024'])}</lvl>`;
  expect(convert(series('A', `<cat>${levels}</cat><val>${numbers([5, 6])}</val>`))).toContain('| 2024 / Q2 | 6 |');
});

test('reads a waterfall, whose data lies apart from its series', () => {
  const data = '<strDim><lvl><pt idx="0">Cost</pt></lvl></strDim><numDim><lvl><pt idx="0">-3</pt></lvl></numDim>';
  const before = `<chartData><data id="0">${data}</data></chartData>`;
  expect(convert('<series><tx><v>Cash</v></tx><dataId val="0"/></series>', { before })).toBe(
    '|  | Cash |\n| --- | --- |\n| Cost | -3 |',
  );
});
