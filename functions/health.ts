import type { HttpFunction } from '../lib/hosts/http-function.js';
import { jsonReply, RETRY_AFTER_SECONDS } from '../lib/http/replies.js';
import { checkHealth } from '../lib/operations/health.js';

export const healthFunction: HttpFunction = {
  name: 'health',
  route: 'health',
  methods: ['GET'],
  authLevel: 'anonymous',
  async handler({ ctx }) {
    const health = await checkHealth(ctx);
    if (health.status === 'healthy') return jsonReply(health);
    const isDown = Object.values(health.stores).some((store) => store && !store.ok && !store.full);
    const code = isDown ? 'store_unavailable' : 'storage_full';
    return jsonReply(health, 503, { 'retry-after': RETRY_AFTER_SECONDS, 'x-error-code': code });
  },
};
