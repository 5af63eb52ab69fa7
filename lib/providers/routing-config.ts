import { PROVIDER_LIMITS } from '../limits.js';
import { parseCondition } from './condition.js';
import { BUILTIN, DEFAULT_ROUTES, type Endpoint, type Route, type RoutingConfig } from './types.js';

export type { RoutingConfig };

interface RoutingSettings {
  path?: string;
  markitdownUrl?: string;
  docToPdfUrl?: string;
}

export async function loadRoutingConfig(
  settings: RoutingSettings,
  env: Record<string, string | undefined>,
): Promise<RoutingConfig> {
  const routes: Route[] = [];
  if (settings.markitdownUrl) {
    routes.push(shorthand('markitdown', { kind: 'markdown', method: 'GET', url: settings.markitdownUrl }));
  }
  if (settings.docToPdfUrl) {
    routes.push(shorthand('doc-to-pdf', { kind: 'pdf', method: 'POST', url: settings.docToPdfUrl }));
  }
  if (settings.path) {
    const { readRoutingFile } = await import('./routing-file.js');
    // Coming last, a route in the file replaces a shorthand of the same name.
    routes.push(...(await readRoutingFile(settings.path, env)));
  }
  return { routes: new Map(routes.map((route) => [route.name, route])) };
}

function shorthand(provider: string, target: Pick<Endpoint, 'kind' | 'method' | 'url'>): Route {
  const name = DEFAULT_ROUTES[target.kind];
  const always = { model: name, condition: parseCondition('') };
  const outside = { ...always, provider, endpoint: { ...target, headers: {}, timeoutMs: PROVIDER_LIMITS.callMs } };
  const fallback = target.kind === 'markdown' ? [{ ...always, provider: BUILTIN }] : [];
  return { name, kinds: [target.kind], steps: [outside, ...fallback] };
}
