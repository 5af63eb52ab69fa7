import { readFile } from 'node:fs/promises';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { zipOf } from '../support/containers.js';

const fixture = (path) => readFile(new URL(`../fixtures/${path}`, import.meta.url));

export function openWebUiTests(host) {
  const load = (name, body, headers) =>
    host.call('PUT', '/process', { body, headers: { 'x-filename': encodeURIComponent(name), ...headers } });

  test('a PDF gives an entry for each page, counted from 0', async () => {
    const { body } = await load('報告 100%.pdf', samplePdf(['It runs on to', 'the second page.']));
    const metadata = { source: '報告 100%.pdf', total_pages: 2 };
    expect(body).toMatchObject([
      { page_content: 'It runs on to', metadata: { ...metadata, page: 0, page_label: '1' } },
      { page_content: 'the second page.', metadata: { ...metadata, page: 1, page_label: '2' } },
    ]);
  });

  test('a workbook gives an entry for each sheet', async () => {
    const { body } = await load('a.xlsx', await fixture('sheets/features.xlsx'));
    expect(body.length).toBeGreaterThan(1);
    for (const { page_content, metadata } of body) expect(page_content.split('\n')[0]).toContain(metadata.sheet);
  });

  test('any other file gives one entry, whose metadata is flat and holds the warnings', async () => {
    const { body } = await load('a.zip', zipOf({ 'a.txt': 'Fine.', 'b.pdf': '%PDF-1.7 broken' }));
    expect(body).toHaveLength(1);
    expect(body[0]).toMatchObject({
      page_content: expect.stringContaining('Fine.'),
      metadata: { warnings: expect.stringContaining('b.pdf') },
    });
    expect(Object.values(body[0].metadata).filter((value) => typeof value === 'object')).toEqual([]);
  });

  test('a body that claims to be JSON is the file, not parameters', async () => {
    const { body } = await load('a.json', '{"ocr": "sometimes"}', { 'content-type': 'application/json' });
    expect(body[0].page_content).toContain('"sometimes"');
  });

  test('a file that is empty or damaged is an error that says so', async () => {
    expect(await load('a.txt', '')).toMatchObject({ status: 400, body: { error: { code: 'invalid_file' } } });
    expect(await load('a.pdf', '%PDF-1.7 broken')).toMatchObject({ status: 422 });
  });
}
