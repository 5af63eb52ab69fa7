import { unescape } from 'node:querystring';

/**
 * Matches `/` alone. The Functions host replaces an empty route with the function's name, so this is an optional
 * segment that no text is short enough to fill: https://github.com/Azure/Azure-Functions/issues/2473
 */
export const ROOT_ROUTE = '{ignored:maxlength(0)?}';

/** The placeholders' values if the path fits the route. Like the Functions host, it ignores case and a last slash. */
export function matchRoute(route: string, pathname: string): Record<string, string> | undefined {
  if (route === ROOT_ROUTE) return pathname === '/' ? {} : undefined;
  const segmentsOf = (path: string): string[] => path.replace(/^\/|\/$/g, '').split('/');
  const [pattern, segments] = [segmentsOf(route), segmentsOf(pathname)];
  const values: Record<string, string> = {};
  for (const [index, part] of pattern.entries()) {
    const segment = segments[index];
    if (segment === undefined) return undefined;
    if (part.startsWith('{*')) return { ...values, [part.slice(2, -1)]: unescape(segments.slice(index).join('/')) };
    if (part.startsWith('{') && segment) values[part.slice(1, -1)] = unescape(segment);
    else if (part.toLowerCase() !== segment.toLowerCase()) return undefined;
  }
  return segments.length === pattern.length ? values : undefined;
}
