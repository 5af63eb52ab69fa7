import { matchRoute, ROOT_ROUTE } from '#lib/hosts/route-match.js';
import { onBothStacks } from '../support/service.js';

test('the root route matches the root and nothing else', () => {
  const paths = ['/', '/page', '/health', '/ignored', '/a/b'];
  expect(paths.filter((path) => matchRoute(ROOT_ROUTE, path))).toEqual(['/']);
});

onBothStacks(
  (service) => {
    test('the page needs no key, and may load media from the store and all else only from the service', async () => {
      const { status, headers } = await service.call('GET', '/');
      expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
      const { url } = (await service.upload('a.txt', 'a', {}, '/api/upload?code=a-key-for-the-page-test')).body;
      const policy = headers.get('content-security-policy').split('; ');
      expect(policy).toEqual(
        expect.arrayContaining([
          "default-src 'none'",
          "script-src 'self'",
          `media-src 'self' blob: ${new URL(url).origin}`,
        ]),
      );
    });

    test('a file is sent again only if it has changed', async () => {
      const { headers } = await service.call('GET', '/page/markdown-it.js');
      expect(headers.get('content-type')).toMatch(/^text\/javascript/);
      const known = { headers: { 'if-none-match': headers.get('etag') } };
      expect((await service.call('GET', '/page/markdown-it.js', known)).status).toBe(304);
      expect((await service.call('GET', '/page/main.js', known)).status).toBe(200);
    });

    test.each(['missing.js', '..%2Fpage-replies.ts', '__proto__'])('/page/%s is not found', async (name) => {
      expect((await service.call('GET', `/page/${name}`)).status).toBe(404);
    });
  },
  { API_KEY: 'a-key-for-the-page-test' },
);
