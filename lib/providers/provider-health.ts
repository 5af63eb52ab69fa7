import { messageOf } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { type Call, callForJson } from './call-provider.js';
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

const quotaKey = (provider: string): string => `providers:quota:${provider}`;
const errorsKey = (provider: string): string => `providers:errors:${provider}`;

/** Each provider's quota and recent failures. */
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

  async recordFailure(provider: string, status?: number): Promise<void> {
    const at = this.settings.now();
    await Promise.all([
      this.shared((state) => state.recordEvent(errorsKey(provider), at, PROVIDER_LIMITS.errorWindowMs)),
      status === 429 ? this.shared((state) => state.deleteValue(quotaKey(provider))) : undefined,
    ]);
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
