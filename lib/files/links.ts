import { LIFETIMES } from '../limits.js';
import type { Context } from '../operations/context.js';

const MINUTE_MS = 60_000;

function longLifeMs({ config, links }: Context): number {
  return Math.min(config.linkLifeMs, links.maxLifeMs);
}

export function longLink(ctx: Context, name: string): Promise<string> {
  return ctx.links.readLink(name, ctx.now() + longLifeMs(ctx));
}

/** A short-lived link never outlasts a long-lived one. */
export function shortLinkMinutes(ctx: Context, wanted: number = LIFETIMES.shortLinkMinutes): number {
  return Math.min(wanted, longLifeMs(ctx) / MINUTE_MS - 1);
}

export function shortLink(ctx: Context, name: string, minutes?: number): Promise<string> {
  return ctx.links.readLink(name, ctx.now() + shortLinkMinutes(ctx, minutes) * MINUTE_MS);
}

/** Callers keep a record's link, so it stays the same string until under a quarter of its life is left. */
export async function isLinkAging(ctx: Context, url: string): Promise<boolean> {
  return (await ctx.links.expiryOf(url)) - ctx.now() < longLifeMs(ctx) / 4;
}
