import { unescape } from 'node:querystring';

/**
 * The URL that follows the first segment of a request's path, as in g4f's `/markitdown/https://example.com/a?b=c`.
 * The query belongs to that URL, and keeps its spelling, which a signature may cover. Only `code` is taken out, since
 * it may be our key. A URL that needs a `code` of its own can be percent-encoded as a whole.
 */
export function urlInPath({ pathname, search }: URL): string {
  const rest = pathname.replace(/^\/[^/]*\/?/, '');
  // Proxies merge the two slashes after the scheme.
  const target = /^\w+(%3A|:%2F)/i.test(rest) ? unescape(rest) : rest.replace(/^(\w+:)\/(?!\/)/, '$1//');
  const query = search
    .slice(1)
    .split('&')
    .filter((pair) => !/^code(=|$)/i.test(unescape(pair)))
    .join('&');
  return query ? `${target}${target.includes('?') ? '&' : '?'}${query}` : target;
}
