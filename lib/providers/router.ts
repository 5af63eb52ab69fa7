import { ServiceError } from '../errors.js';
import { ProviderFailure } from './call-provider.js';
import { type HealthSettings, ProviderHealth } from './provider-health.js';
import { DEFAULT_ROUTES, type ProviderKind, type Route, type RouteStep, type RoutingConfig } from './types.js';

export interface Work<T> {
  /** Completes "No provider could ...". */
  task: string;
  signal?: AbortSignal;
  /** A `ProviderFailure` gives way to the next provider; any other error ends the request. */
  attempt(step: RouteStep): Promise<T>;
}

export class Router {
  private readonly health: ProviderHealth;

  constructor(private readonly settings: HealthSettings & { config: RoutingConfig }) {
    this.health = new ProviderHealth(settings);
  }

  namesOf(kind: ProviderKind): string[] {
    return [...this.settings.config.routes.values()].filter((route) => route.kind === kind).map(({ name }) => name);
  }

  /** Undefined when the default route is asked for and there is none. */
  find(kind: ProviderKind, model?: string): Route | undefined {
    const name = model || DEFAULT_ROUTES[kind];
    const route = this.settings.config.routes.get(name);
    if (route?.kind === kind) return route;
    if (name === DEFAULT_ROUTES[kind]) return undefined;
    const known = this.namesOf(kind).join(', ') || 'none';
    throw new ServiceError('invalid_parameter', `model names no ${kind} route; configured: ${known}`);
  }

  async run<T>(route: Route, work: Work<T>): Promise<T> {
    const outcomes: string[] = [];
    for (const step of route.steps) {
      const allowed = step.condition.holds(await this.health.factsFor(step));
      work.signal?.throwIfAborted();
      if (!allowed) {
        outcomes.push(`${step.provider} was skipped because its condition is false`);
        continue;
      }
      try {
        return await work.attempt(step);
      } catch (error) {
        work.signal?.throwIfAborted();
        if (!(error instanceof ProviderFailure)) throw error;
        outcomes.push(`${step.provider} ${error.message}`);
        if (error.detail.declined) continue;
        this.settings.warn(`Provider ${step.provider} ${error.message}`);
        await this.health.recordFailure(step.provider, error.detail.status);
      }
    }
    throw new ServiceError('providers_failed', `No provider could ${work.task}: ${outcomes.join('; ')}`);
  }
}
