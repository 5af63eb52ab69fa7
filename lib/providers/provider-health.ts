import { messageOf } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { type Call, callForJson, type ProviderFailure } from './call-provider.js';
import type { Facts } from './condition.js';
import type { Endpoint, ProviderState, RouteStep } from './types.js';

export interface HealthSettings {
  state: ProviderState;
  now(): number;
  warn(message: string): void;
}

type QuotaEntries = [path: string, value: number][];

/** Deeper than any condition would reach. */
const QUOTA_DEPTH = 16;
/** A second over the minute, since the provider counts a call from when it arrives. */
const RATE_WINDOW_MS = 61_000;

const quotaKey = (provider: string): string => `providers:quota:${provider}`;
const errorsKey = (provider: string): string => `providers:errors:${provider}`;
const callsKey = (provider: string): string => `providers:calls:${provider}`;

/** Each provider's quota, and its recent calls and failures. */
export class ProviderHealth {
  private readonly lookups = new Map<string, Promise<QuotaEntries>>();

  constructor(private readonly settings: HealthSettings) {}

  async factsFor({ provider, endpoint, condition }: RouteStep): Promise<Facts> {
    const since = this.settings.now() - PROVIDER_LIMITS.errorWindowMs;
    const [quota, errorCount] = await Promise.all([
      condition.needs.has('quota') && endpoint ? this.quotaOf(provider, endpoint) : [],
      condition.needs.has('errorCount') ? this.shared((state) => state.countEvents(errorsKey(provider), since)) : 0,
    ]);
    return { quota: new Map(quota), errorCount: errorCount ?? 0 };
  }

  async recordFailure(provider: string, { status, retryAfterMs }: ProviderFailure['detail']): Promise<void> {
    if (status === 429) await this.shared((state) => state.deleteValue(quotaKey(provider)));
    // A provider that says when to come back is busy, not broken.
    if (status === 429 && retryAfterMs) return;
    const at = this.settings.now();
    await this.shared((state) => state.recordEvent(errorsKey(provider), at, PROVIDER_LIMITS.errorWindowMs));
  }

  /** Counts a call that is about to be made, unless the last minute has had its share already. */
  async countCall(provider: string, perMinute: number): Promise<boolean> {
    const at = this.settings.now();
    const made = await this.shared((state) => state.countEvents(callsKey(provider), at - RATE_WINDOW_MS));
    if ((made ?? 0) >= perMinute) return false;
    await this.shared((state) => state.recordEvent(callsKey(provider), at, RATE_WINDOW_MS));
    return true;
  }

  /** Chunks that ask at the same time share one lookup. */
  private async quotaOf(provider: string, { quotaUrl, headers, timeoutMs }: Endpoint): Promise<QuotaEntries> {
    if (!quotaUrl) return [];
    const endpoint = { url: quotaUrl, headers, timeoutMs: Math.min(timeoutMs, PROVIDER_LIMITS.quotaCallMs) };
    const lookup =
      this.lookups.get(provider) ?? this.lookUp(provider, endpoint).finally(() => this.lookups.delete(provider));
    this.lookups.set(provider, lookup);
    return lookup;
  }

  private async lookUp(provider: string, endpoint: Call['endpoint']): Promise<QuotaEntries> {
    const cached = await this.shared(async (state) => {
      const stored = await state.getValue(quotaKey(provider));
      return stored ? (JSON.parse(stored) as { at: number; quota: QuotaEntries }) : undefined;
    });
    const at = this.settings.now();
    if (cached && at - cached.at < PROVIDER_LIMITS.quotaCacheMs) return cached.quota;
    try {
      const quota = numbersIn(await callForJson({ endpoint, maxReplyBytes: PROVIDER_LIMITS.smallReplyBytes }), []);
      const stored = JSON.stringify({ at, quota });
      await this.shared((state) => state.setValue(quotaKey(provider), stored, PROVIDER_LIMITS.quotaCacheMs));
      return quota;
    } catch (error) {
      this.settings.warn(`The quota URL of provider ${provider} ${messageOf(error)}, so its quota counts as 0`);
      return [];
    }
  }

  private async shared<T>(use: (state: ProviderState) => Promise<T>): Promise<T | undefined> {
    try {
      return await use(this.settings.state);
    } catch (error) {
      this.settings.warn(`Routing goes on without the shared quotas and error counts: ${messageOf(error)}`);
      return undefined;
    }
  }
}

/** Only what a condition can use is kept, which also keeps an echoed key out of the shared store. */
function numbersIn(value: unknown, path: string[]): QuotaEntries {
  if (typeof value === 'object' && value !== null) {
    if (path.length === QUOTA_DEPTH) return [];
    return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, [...path, key]));
  }
  return Number.isFinite(Number(value)) ? [[path.join('.'), Number(value)]] : [];
}
