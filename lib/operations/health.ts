import { hasCode } from '../errors.js';
import { describeError } from '../logger.js';
import type { Services } from '../services.js';
import { version } from '../version.js';
import type { OperationScope } from './context.js';

export interface StoreHealth {
  kind: string;
  ok: boolean;
  /** It answers, and reads and deletes work, but it has no room for anything new. */
  full?: true;
}

export interface Health {
  status: 'healthy' | 'unhealthy';
  version: string;
  /** `temp`, the disk for files in transit, is only listed when it is full. */
  stores: { primary: StoreHealth; records: StoreHealth; mirror?: StoreHealth; temp?: StoreHealth };
}

type HealthParts = Pick<OperationScope, 'log' | 'state'> & Pick<Services, 'config' | 'primary' | 'mirror' | 'tempDisk'>;

/** Says which stores answer and have room, and nothing about where they are. */
export async function checkHealth(ctx: HealthParts): Promise<Health> {
  const probe = async (kind: string, ...checks: Promise<void>[]): Promise<StoreHealth> => {
    try {
      await Promise.all(checks);
      return { kind, ok: true };
    } catch (error) {
      const isFull = hasCode(error, 'storage_full');
      ctx.log.warn(isFull ? 'A store is full' : 'A store does not answer', {
        store: kind,
        error: describeError(error),
      });
      return { kind, ok: false, ...(isFull && { full: true }) };
    }
  };
  const [primary, records, mirror, temp] = await Promise.all([
    probe(ctx.config.azure ? 'azure' : 'local', ctx.primary.ping(), ctx.primary.mustHaveRoom({ forRefusedFile: true })),
    probe(ctx.config.redis ? 'redis' : 'embedded', ctx.state.ping(), ctx.state.mustHaveRoom()),
    ctx.mirror && probe('gcs', ctx.mirror.ping()),
    probe('local', ctx.tempDisk.mustHaveFreeSpace()),
  ]);
  const stores = { primary, records, mirror, temp: temp.ok ? undefined : temp };
  const isHealthy = Object.values(stores).every((store) => store?.ok !== false);
  return { status: isHealthy ? 'healthy' : 'unhealthy', version, stores };
}
