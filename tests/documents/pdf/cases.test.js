import { fixture, PATHS, readPdf } from './read.js';

// One small file for each kind of fault that real business PDFs have shown.
const cases = JSON.parse(await fixture('pdf/cases/cases.json'));

describe.each(PATHS)('%s', (_, nativeReaders) => {
  test.each(cases)('$file: $want', async ({ file, mustContain, mustNotContain = [], inOrder = [] }) => {
    const { text } = await readPdf(fixture(`pdf/cases/${file}`), { nativeReaders, ocr: 'off' });
    for (const part of mustContain) expect(text).toContain(part);
    for (const part of mustNotContain) expect(text).not.toContain(part);
    const places = inOrder.map((part) => text.indexOf(part));
    expect(places).toEqual(places.filter((place) => place >= 0).sort((a, b) => a - b));
  });
});
