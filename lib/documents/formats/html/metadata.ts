import { oneLine, type Metadata } from '../../model/index.js';
import { attribute, closest, rawText } from './dom.js';
import type { Page } from './parse-page.js';

const AUTHOR_NAMES = ['author', 'citation_author', 'dc.creator', 'dcterms.creator', 'article:author'];
const DATE_NAMES = [
  ...['article:published_time', 'datepublished', 'citation_publication_date', 'citation_date'],
  ...['dcterms.created', 'dcterms.date', 'dc.date', 'created', 'date'],
];

interface LinkedData {
  '@graph'?: unknown;
  author?: unknown;
  datePublished?: unknown;
}

/** What the page tells search engines about its article, in JSON-LD. */
function articleOf(page: Page): LinkedData | undefined {
  const scripts = page.all('script').filter((script) => attribute(script, 'type') === 'application/ld+json');
  const things = scripts.flatMap((script) => {
    try {
      const tops = [JSON.parse(rawText(script)) as LinkedData | LinkedData[]].flat();
      return tops.flatMap((top) => (top['@graph'] as LinkedData[] | undefined) ?? top);
    } catch {
      return [];
    }
  });
  return things.find((thing) => thing?.author ?? thing?.datePublished);
}

function namesOf(author: unknown): string {
  const names = [author].flat().map((one) => (one as { name?: unknown } | undefined)?.name ?? one);
  return names.filter((name) => typeof name === 'string').join(', ');
}

export function titleOf(page: Page): string {
  const title = page.all('title').find((element) => !closest(element, ({ tagName }) => tagName === 'svg'));
  return title ? oneLine(rawText(title)) : '';
}

export function metadataOf(page: Page): Metadata {
  const values = new Map<string, string[]>();
  for (const meta of page.all('meta')) {
    const name = (attribute(meta, 'name') ?? attribute(meta, 'property') ?? attribute(meta, 'itemprop'))?.toLowerCase();
    const content = attribute(meta, 'content');
    // `article:author` is often the address of a profile.
    if (name && content && !/^https?:/.test(content))
      (values.get(name) ?? values.set(name, []).get(name)!).push(content);
  }
  const first = (names: string[]): string[] | undefined => names.map((name) => values.get(name)).find(Boolean);
  const article = articleOf(page);
  const published = typeof article?.datePublished === 'string' ? article.datePublished : undefined;
  return {
    title: titleOf(page) || first(['og:title'])?.[0],
    author: first(AUTHOR_NAMES)?.join('; ') ?? namesOf(article?.author),
    created: (first(DATE_NAMES)?.[0] ?? published)?.replaceAll('/', '-').replace(' ', 'T'),
  };
}
