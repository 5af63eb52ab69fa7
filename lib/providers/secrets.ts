import type { Endpoint } from './types.js';

const NAMES_A_SECRET = /auth|key|token|secret|sig|code|pass|cookie|credential/i;
/** Anything shorter is too likely to be a word of the text. */
const SHORTEST_SECRET = 8;

/** Gives a function that blanks the endpoint's keys in text that came from it and has to be passed on. */
export function secretRemover(endpoint: Endpoint): (text: string) => string {
  const urls = [endpoint.url, endpoint.quotaUrl ?? endpoint.url].map((url) => new URL(url));
  const named = [
    ...Object.entries(endpoint.headers),
    ...urls.flatMap((url) => [...url.searchParams, ['password', url.password] as const]),
  ];
  const secrets = named
    .filter(([name]) => NAMES_A_SECRET.test(name))
    .map(([, value]) => value.replace(/^(Bearer|Basic|Token) +/i, ''))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, encodeURIComponent(secret)]);
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
}
