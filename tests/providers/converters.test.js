import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { jest } from '@jest/globals';
import { ServiceError } from '#lib/errors.js';
import { failureOf, fakeProvider, fileOf, providersFor } from './harness.js';

const bytes = randomBytes(300_000);
const file = { path: await fileOf(bytes), filename: 'Bericht für 東京.docx', contentType: 'application/msword' };
const OWN = { text: 'our own', reader: 'mammoth', warnings: ['A picture was left out.'] };
const builtin = async () => OWN;

describe('Markdown', () => {
  async function routeOf(order, answer = { json: { text: 'theirs' } }) {
    const outside = await fakeProvider(answer);
    const { providers } = await providersFor({
      endpoints: { outside: { kind: 'markdown', url: outside.url } },
      models: [
        { name: 'convert', providers: order.map((provider) => ({ provider })) },
        { name: 'ours', providers: [{ provider: 'builtin' }] },
      ],
    });
    return { outside, convert: (options) => providers.toMarkdown({ file, builtin, ...options }) };
  }

  test('with no route is our own', async () => {
    const { providers } = await providersFor();
    expect(await providers.toMarkdown({ file, builtin })).toBe(OWN);
  });

  test('the POST form sends the file and asks for no link', async () => {
    const { outside, convert } = await routeOf(['outside', 'builtin']);
    const link = jest.fn();
    expect(await convert({ link })).toEqual({ text: 'theirs', reader: 'outside', warnings: [] });
    const [{ file: received, headers }] = outside.calls;
    expect(received).toMatchObject({ field: 'file', name: file.filename, type: file.contentType });
    expect(received.bytes.equals(bytes)).toBe(true);
    expect(Number(headers['content-length'])).toBeGreaterThan(bytes.length);
    expect(link).not.toHaveBeenCalled();
  });

  test("a file's name and type cannot add to the request", async () => {
    const { outside, convert } = await routeOf(['outside']);
    await convert({
      file: { ...file, filename: 'a"; name="x\r\n\r\n.docx\\', contentType: 'text/plain\r\n\r\nextra' },
    });
    expect(outside.calls[0].file).toMatchObject({ field: 'file', type: 'text/plain' });
    expect(outside.calls[0].file.bytes.equals(bytes)).toBe(true);
  });

  test('the shorthand setting is the GET form, with our own readers behind it', async () => {
    const outside = await fakeProvider({ json: { markdown: 'theirs' } });
    const { providers } = await providersFor(undefined, { settings: { markitdownUrl: `${outside.url}?code=k&uri=` } });
    const link = 'https://store.test/a%20b.docx?sig=x%2By&se=1';
    const convert = () => providers.toMarkdown({ file, builtin, link: async () => link });
    expect((await convert()).text).toBe('theirs');
    expect(outside.calls[0].method).toBe('GET');
    expect(Object.fromEntries(outside.calls[0].url.searchParams)).toEqual({ code: 'k', uri: link });
    outside.answer = { status: 500 };
    expect(await convert()).toBe(OWN);
  });

  test('no text gives way to a later provider, and is a result from the last', async () => {
    const empty = { json: { text: '' } };
    expect(await (await routeOf(['outside', 'builtin'], empty)).convert()).toBe(OWN);
    expect((await (await routeOf(['outside'], empty)).convert()).text).toBe('');
  });

  test('model picks a route', async () => {
    const { convert } = await routeOf(['outside']);
    expect(await convert({ model: 'ours' })).toBe(OWN);
    await expect(convert({ model: 'other' })).rejects.toMatchObject({
      code: 'invalid_parameter',
      message: expect.stringContaining('convert, ours'),
    });
  });

  test('a file that we cannot read goes to the next provider, but an encrypted one does not', async () => {
    const { outside, convert } = await routeOf(['builtin', 'outside']);
    const failingWith = (code) => ({ builtin: () => Promise.reject(new ServiceError(code, 'No.')) });
    await expect(convert(failingWith('document_encrypted'))).rejects.toMatchObject({ code: 'document_encrypted' });
    expect(outside.calls).toEqual([]);
    expect((await convert(failingWith('unsupported_type'))).text).toBe('theirs');
  });

  test.each([
    [['builtin'], 'busy', 'busy'],
    [['outside', 'builtin'], 'document_unreadable', 'document_unreadable'],
    [['builtin', 'outside'], 'unsupported_type', 'unsupported_type'],
    [['builtin', 'outside'], 'conversion_crashed', 'providers_failed'],
  ])('when all of %j fail, our %s is reported as %s', async (order, ours, reported) => {
    const { convert } = await routeOf(order, { status: 500 });
    const error = await failureOf(convert({ builtin: () => Promise.reject(new ServiceError(ours, 'Our reason')) }));
    expect(error).toMatchObject({ code: reported, message: expect.stringContaining('Our reason') });
  });
});

describe('PDF', () => {
  const PDF = `%PDF-1.7\n${'content '.repeat(50_000)}%%EOF`;
  const outputPath = `${file.path}.pdf`;

  test('is not made without a route', async () => {
    const { providers } = await providersFor();
    expect([providers.convertsToPdf, await providers.toPdf({ file, outputPath })]).toEqual([false, false]);
  });

  test('comes whole from the second provider when the first breaks off', async () => {
    const first = await fakeProvider({ send: (response) => response.write(PDF + PDF, () => response.destroy()) });
    const second = await fakeProvider({ body: PDF });
    const { providers } = await providersFor({
      endpoints: { first: { kind: 'pdf', url: first.url }, second: { kind: 'pdf', url: second.url } },
      models: [{ name: 'pdf', providers: [{ provider: 'first' }, { provider: 'second' }] }],
    });
    expect([providers.convertsToPdf, await providers.toPdf({ file, outputPath })]).toEqual([true, true]);
    expect(await readFile(outputPath, 'latin1')).toBe(PDF);
    expect(second.calls[0].file.bytes.equals(bytes)).toBe(true);
  });

  test.each([0, 1, 10_000])('an answer of %d HTML tags fails and leaves no file', async (count) => {
    const outside = await fakeProvider({ headers: { 'content-type': 'application/pdf' }, body: '<p>'.repeat(count) });
    const { providers } = await providersFor(undefined, { settings: { docToPdfUrl: outside.url } });
    await expect(providers.toPdf({ file, outputPath })).rejects.toMatchObject({
      code: 'providers_failed',
      message: expect.stringContaining('doc-to-pdf answered with something other than a PDF'),
    });
    expect(existsSync(outputPath)).toBe(false);
  });
});
