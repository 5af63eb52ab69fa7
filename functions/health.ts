import type { HttpFunction } from '../lib/hosts/http-function.js';
import { jsonReply } from '../lib/http/replies.js';
import { checkHealth } from '../lib/operations/health.js';

export const healthFunction: HttpFunction = {
  name: 'health',
  route: 'health',
  methods: ['GET'],
  authLevel: 'anonymous',
  async handler({ ctx }) {
    const health = await checkHealth(ctx);
    if (health.status === 'healthy') return jsonReply(health);
    return jsonReply(health, 503, { 'retry-after': '5', 'x-error-code': 'store_unavailable' });
  },
};
