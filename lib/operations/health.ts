import { describeError } from '../logger.js';
import { version } from '../version.js';
import type { Context } from './context.js';

export interface StoreHealth {
  kind: string;
  ok: boolean;
}

export interface Health {
  status: 'healthy' | 'unhealthy';
  version: string;
  stores: { primary: StoreHealth; records: StoreHealth; mirror?: StoreHealth };
}

/** Says which stores answer, and nothing about where they are. */
export async function checkHealth(ctx: Context): Promise<Health> {
  const probe = async (kind: string, store: { ping(): Promise<void> }): Promise<StoreHealth> => {
    try {
      await store.ping();
      return { kind, ok: true };
    } catch (error) {
      ctx.log.warn('A store does not answer', { store: kind, error: describeError(error) });
      return { kind, ok: false };
    }
  };
  const [primary, records, mirror] = await Promise.all([
    probe(ctx.config.azure ? 'azure' : 'local', ctx.primary),
    probe(ctx.config.redis ? 'redis' : 'embedded', ctx.state),
    ctx.mirror && probe('gcs', ctx.mirror),
  ]);
  const isHealthy = primary.ok && records.ok && mirror?.ok !== false;
  return { status: isHealthy ? 'healthy' : 'unhealthy', version, stores: { primary, records, mirror } };
}
