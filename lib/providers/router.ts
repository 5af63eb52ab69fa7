import type { Turn } from '../async/scheduler.js';
import { ServiceError } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { ProviderFailure } from './call-provider.js';
import { Pace } from './pace.js';
import { type HealthSettings, ProviderHealth } from './provider-health.js';
import { DEFAULT_ROUTES, type ProviderKind, type Route, type RouteStep, type RoutingConfig } from './types.js';

export interface Work<T> extends Turn {
  /** Completes "No provider could ...". */
  task: string;
  /** A `ProviderFailure` gives way to the next provider; any other error ends the request. */
  attempt(step: RouteStep): Promise<T>;
}

/** How one piece of work has fared with one step of its route. */
interface Standing {
  step: RouteStep;
  /** Follows the provider's name in an error. */
  outcome: string;
  /** Until when it is worth waiting for this provider. Absent once it is out of the running. */
  deadline?: number;
}

export class Router {
  private readonly health: ProviderHealth;
  private readonly paces = new Map<string, Pace>();

  constructor(private readonly settings: HealthSettings & { config: RoutingConfig }) {
    this.health = new ProviderHealth(settings);
  }

  namesOf(kind: ProviderKind): string[] {
    return [...this.settings.config.routes.values()]
      .filter((route) => route.kinds.includes(kind))
      .map(({ name }) => name);
  }

  /** Undefined when the default route is asked for and there is none. */
  find(kind: ProviderKind, model?: string): Route | undefined {
    const name = model || DEFAULT_ROUTES[kind];
    const route = this.settings.config.routes.get(name);
    if (route?.kinds.includes(kind)) return route;
    if (name === DEFAULT_ROUTES[kind]) return undefined;
    const known = this.namesOf(kind).join(', ') || 'none';
    throw new ServiceError('invalid_parameter', `model names no ${kind} route; configured: ${known}`);
  }

  /** Tries the providers in order. If none takes the work now, waits for those that will later, the soonest first. */
  async run<T>(route: Route, work: Work<T>): Promise<T> {
    const deadline = performance.now() + PROVIDER_LIMITS.turnMs;
    const standings: Standing[] = route.steps.map((step) => ({ step, outcome: '', deadline }));
    for (const standing of standings) {
      const done = await this.tryStep(standing, work, (pace) => pace.takeTurn());
      if (done) return done.result;
    }
    for (let next = this.soonest(standings); next; next = this.soonest(standings)) {
      const standing = next;
      const done = await this.tryStep(standing, work, async (pace) => {
        const hasTurn = await pace.waitForTurn(work, standing.deadline!);
        if (!hasTurn) standing.deadline = undefined;
        return hasTurn;
      });
      if (done) return done.result;
    }
    const outcomes = standings.map(({ step, outcome }) => `${step.provider} ${outcome}`);
    throw new ServiceError('providers_failed', `No provider could ${work.task}: ${outcomes.join('; ')}`);
  }

  private soonest(standings: Standing[]): Standing | undefined {
    const restOf = ({ step }: Standing): number => this.paceOf(step).restMs;
    return standings.filter(({ deadline }) => deadline !== undefined).sort((a, b) => restOf(a) - restOf(b))[0];
  }

  private async tryStep<T>(
    standing: Standing,
    work: Work<T>,
    getTurn: (pace: Pace) => Promise<boolean>,
  ): Promise<{ result: T } | undefined> {
    const { step } = standing;
    const pace = this.paceOf(step);
    const allowed = step.condition.holds(await this.health.factsFor(step));
    work.signal?.throwIfAborted();
    if (!allowed) {
      standing.outcome ||= 'was skipped because its condition is false';
      standing.deadline = undefined;
      return undefined;
    }
    if (!(await getTurn(pace))) {
      if (standing.outcome) return undefined;
      if (pace.restMs > 0) this.waitOutRest(standing, 'is busy');
      else standing.outcome = 'is at its limit of requests';
      return undefined;
    }
    try {
      return { result: await work.attempt(step) };
    } catch (error) {
      work.signal?.throwIfAborted();
      if (!(error instanceof ProviderFailure)) throw error;
      await this.noteFailure(standing, error);
      return undefined;
    }
  }

  private async noteFailure(standing: Standing, { message, detail }: ProviderFailure): Promise<void> {
    const { step } = standing;
    if (detail.retryAfterMs) {
      this.paceOf(step).rest(Math.min(detail.retryAfterMs, PROVIDER_LIMITS.errorWindowMs));
      this.waitOutRest(standing, message);
    } else {
      standing.outcome = message;
      standing.deadline = undefined;
    }
    // A 400 is no fault of the provider's, but it is also how a wrong model name in the routing file shows.
    if (!detail.declined || detail.status === 400) this.settings.warn(`Provider ${step.provider} ${message}`);
    if (!detail.declined) await this.health.recordFailure(step.provider, detail);
  }

  /** From its first refusal on, a provider is waited for no longer than one call to it may take. */
  private waitOutRest(standing: Standing, refusal: string): void {
    const { step, deadline } = standing;
    standing.outcome = `${refusal} and asks for a wait of ${Math.ceil(this.paceOf(step).restMs / 1000)} s`;
    standing.deadline = deadline && Math.min(deadline, performance.now() + (step.endpoint?.timeoutMs ?? 0));
  }

  private paceOf({ provider, endpoint }: RouteStep): Pace {
    const perMinute = endpoint?.requestsPerMinute;
    const countCall = async (): Promise<boolean> => !perMinute || this.health.countCall(provider, perMinute);
    const pace = this.paces.get(provider) ?? new Pace(countCall);
    this.paces.set(provider, pace);
    return pace;
  }
}
