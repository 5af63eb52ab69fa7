// No message here quotes a URL, a header's value or a line of the file: any of them may hold a key.
import { readFile } from 'node:fs/promises';
import { parse, YAMLError } from 'yaml';
import type { core } from 'zod';
import { messageOf, ServiceError } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { type Condition, parseCondition } from './condition.js';
import { type RoutingFile, routingSchema } from './routing-schema.js';
import { BUILTIN, DEFAULT_ROUTES, type Endpoint, type ProviderKind, type Route, type RouteStep } from './types.js';

type Env = Record<string, string | undefined>;
type Model = NonNullable<RoutingFile['models']>[number];
type Place = PropertyKey[];

const BUILTIN_KINDS: ProviderKind[] = ['markdown', 'transcription'];

export async function readRoutingFile(path: string, env: Env): Promise<Route[]> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw fault([], `the file cannot be read (${error.code})`);
  });
  const { data, error } = routingSchema.safeParse(withVariables(parseYaml(bytes) ?? {}, env, []));
  if (error) throw fault([], error.issues.flatMap(describeIssue).join('; '));

  const endpoints = new Map<string, Endpoint>();
  for (const [name, { timeoutSeconds, ...endpoint }] of Object.entries(data.endpoints ?? {})) {
    if (name === BUILTIN)
      throw fault(['endpoints', name], "this name is kept for the service's own readers and transcriber");
    endpoints.set(name, { ...endpoint, timeoutMs: timeoutSeconds ? timeoutSeconds * 1000 : PROVIDER_LIMITS.callMs });
  }
  return (data.models ?? []).map((model, index, models) => {
    const place = ['models', index];
    if (models.findIndex(({ name }) => name === model.name) < index)
      throw fault(place, `"${model.name}" is listed twice`);
    return routeOf(model, endpoints, place);
  });
}

function parseYaml(bytes: Buffer): unknown {
  // Windows PowerShell saves text as UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  try {
    return parse(text, { merge: true, logLevel: 'error' });
  } catch (error) {
    const at = error instanceof YAMLError ? error.linePos?.[0] : undefined;
    const where = at ? `at line ${at.line}, column ${at.col} (${(error as YAMLError).code})` : '(check its aliases)';
    throw fault([], `the file is not valid YAML ${where}`);
  }
}

/** Replaces `${NAME}` after parsing, so that no variable's value can change the file's structure. */
function withVariables(value: unknown, env: Env, place: Place): unknown {
  if (place.length > 10) throw fault(place, 'this is nested too deeply');
  if (typeof value === 'string') {
    return value.replace(/\$\{([^}]*)\}/g, (_, name: string) => {
      if (!/^\w+$/.test(name)) throw fault(place, 'a variable is written ${NAME}, with letters, digits and _ only');
      if (!env[name]) throw fault(place, `the environment variable ${name} is not set`);
      return env[name];
    });
  }
  if (Array.isArray(value)) return value.map((item, index) => withVariables(item, env, [...place, index]));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withVariables(item, env, [...place, key])]),
  );
}

function routeOf(model: Model, endpoints: Map<string, Endpoint>, place: Place): Route {
  const steps = model.providers.map(({ provider, model: modelName, condition }, index): RouteStep => {
    const here = [...place, 'providers', index];
    const endpoint = endpoints.get(provider);
    if (!endpoint && provider !== BUILTIN) {
      throw fault(here, `unknown provider "${provider}"; there are: ${[...endpoints.keys(), BUILTIN].join(', ')}`);
    }
    return { provider, endpoint, model: modelName ?? model.name, condition: conditionOf(condition ?? '', here) };
  });

  return { name: model.name, kinds: kindsOf(model.name, steps, place), steps, chunkSeconds: model.chunkSeconds };
}

function kindsOf(name: string, steps: RouteStep[], place: Place): ProviderKind[] {
  const kindsByStep = steps.map(({ endpoint }) => (endpoint ? [endpoint.kind] : BUILTIN_KINDS));
  const kinds = kindsByStep.reduce((shared, own) => shared.filter((kind) => own.includes(kind)));
  if (kinds.length === 0) {
    const named = new Set(kindsByStep.map(([kind]) => kind));
    throw fault(place, `"${name}" mixes providers of kinds ${[...named].join(' and ')}`);
  }
  const keptFor = (Object.keys(DEFAULT_ROUTES) as ProviderKind[]).find((kind) => DEFAULT_ROUTES[kind] === name);
  if (!keptFor) return kinds;
  if (!kinds.includes(keptFor)) throw fault(place, `"${name}" needs providers of kind ${keptFor}, not ${kinds[0]}`);
  return [keptFor];
}

function conditionOf(source: string, place: Place): Condition {
  try {
    return parseCondition(source);
  } catch (error) {
    throw fault([...place, 'condition'], messageOf(error));
  }
}

function describeIssue(issue: core.$ZodIssue): string[] {
  if (issue.code !== 'unrecognized_keys') return [located(issue.path, issue.message)];
  return issue.keys.map((key) => located([...issue.path, key], 'unknown setting'));
}

function located(place: Place, problem: string): string {
  // With no space after its colon, `api-key:secret` is all one name.
  const nameOf = (key: PropertyKey): string => String(key).replace(/[^\w.-].*/s, '...');
  const path = place.map((key) => (typeof key === 'number' ? `[${key}]` : `.${nameOf(key)}`)).join('');
  return path ? `${path.replace(/^\./, '')}: ${problem}` : problem;
}

function fault(place: Place, problem: string): ServiceError {
  return new ServiceError('invalid_setting', `PROVIDERS_CONFIG: ${located(place, problem)}`);
}
