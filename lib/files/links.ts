import { LIFETIMES } from '../limits.js';
import type { Uses } from './stores.js';

export type LinkStores = Uses<'config' | 'links' | 'now'>;

const MINUTE_MS = 60_000;

function longLifeMs({ config, links }: LinkStores): number {
  return Math.min(config.linkLifeMs, links.maxLifeMs);
}

export function longLink(ctx: LinkStores, name: string): Promise<string> {
  return ctx.links.readLink(name, ctx.now() + longLifeMs(ctx));
}

/** The link that `longLink` gave when the blob was stored, while that has life left in it. */
export function firstLink(ctx: LinkStores, name: string, storedAt: number): Promise<string> {
  const expiresAt = storedAt + longLifeMs(ctx);
  return expiresAt - ctx.now() < longLifeMs(ctx) / 4 ? longLink(ctx, name) : ctx.links.readLink(name, expiresAt);
}

/** A short-lived link never outlasts a long-lived one. */
export function shortLinkMinutes(ctx: LinkStores, wanted: number = LIFETIMES.shortLinkMinutes): number {
  return Math.min(wanted, longLifeMs(ctx) / MINUTE_MS - 1);
}

export function shortLink(ctx: LinkStores, name: string, minutes?: number): Promise<string> {
  return ctx.links.readLink(name, ctx.now() + shortLinkMinutes(ctx, minutes) * MINUTE_MS);
}

/** Callers keep a record's link, so it stays the same string until under a quarter of its life is left. */
export async function isLinkAging(ctx: LinkStores, url: string): Promise<boolean> {
  return (await ctx.links.expiryOf(url)) - ctx.now() < longLifeMs(ctx) / 4;
}
