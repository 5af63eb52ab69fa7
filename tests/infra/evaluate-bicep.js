// Works out which resources the templates ask for, with which values. It knows only the part of Bicep that they use,
// and throws on anything else: an unknown symbol, function, property, parameter or output.
import { createHash } from 'node:crypto';
import { dirname, join } from 'node:path';
import { childrenOf, INFRA, parseBicep } from './bicep-syntax.js';

export const STORAGE_KEY = 'c3RvcmFnZS1rZXk+/w==';
export const REDIS_KEY = 'cmVkaXMta2V5+/%2F=';

/** What Azure adds to a resource once it exists. */
const RUNTIME = {
  'Microsoft.Storage/storageAccounts': (name) => ({
    properties: {
      primaryEndpoints: { blob: `https://${name}.blob.example/`, queue: `https://${name}.queue.example/` },
    },
    listKeys: () => ({ keys: [{ value: STORAGE_KEY }] }),
  }),
  'Microsoft.Cache/redisEnterprise': (name) => ({ properties: { hostName: `${name}.redis.example` } }),
  'Microsoft.Cache/redisEnterprise/databases': () => ({ listKeys: () => ({ primaryKey: REDIS_KEY }) }),
  'Microsoft.ManagedIdentity/userAssignedIdentities': () => ({
    properties: { clientId: 'client-id', principalId: 'principal-id' },
  }),
  'Microsoft.Insights/components': () => ({ properties: { ConnectionString: 'InstrumentationKey=id' } }),
  'Microsoft.Web/sites': (name) => ({ properties: { defaultHostName: `${name}.sites.example` } }),
};

const hash = (...parts) => createHash('sha256').update(parts.join()).digest('hex');
const FUNCTIONS = {
  empty: (value) => Object.keys(value).length === 0,
  environment: () => ({ suffixes: { storage: 'core.example' } }),
  guid: hash,
  replace: (text, old, replacement) => text.replaceAll(old, replacement),
  split: (text, separator) => text.split(separator),
  string: String,
  subscription: () => ({ id: 'subscription-id', tenantId: 'tenant-id' }),
  subscriptionResourceId: (type, name) => `${type}/${name}`,
  union: (...objects) => Object.assign({}, ...objects),
  uniqueString: (...parts) => hash(...parts).slice(0, 13),
  uriComponent: encodeURIComponent,
};
const OPERATORS = { '==': (a, b) => a === b, '&&': (a, b) => a && b, '/': (a, b) => Math.trunc(a / b) };

function pick(holder, key, node) {
  if (holder !== undefined && Object.hasOwn(holder, key)) return holder[key];
  throw new Error(`Nothing is known as ${key} in: ${node.text}`);
}

function evaluate(node, lookUp) {
  const parts = childrenOf(node);
  const of = (child) => evaluate(child, lookUp);
  const named = (table, child) => pick(table, child.text, node);
  const entry = ([key, value]) => [key.type === 'identifier' ? key.text : of(key), of(value)];
  const rules = {
    identifier: () => lookUp(node.text),
    number: () => Number(node.text),
    boolean: () => node.text === 'true',
    // From the text, as the grammar leaves leading spaces out of a string's content.
    string: () =>
      parts
        .filter(({ type }) => type !== 'string_content')
        .reduce((text, part) => text.replace(part.text, () => of(part)), node.text.slice(1, -1)),
    interpolation: () => of(parts[0]),
    parenthesized_expression: () => of(parts[0]),
    array: () => parts.map(of),
    object: () => Object.fromEntries(parts.map(childrenOf).map(entry)),
    member_expression: () => named(of(parts[0]), parts[1]),
    subscript_expression: () => pick(of(parts[0]), of(parts[1]), node),
    ternary_expression: () => of(parts[of(parts[0]) ? 1 : 2]),
    unary_expression: () => named({ '!': !of(parts[0]) }, node.firstChild),
    binary_expression: () => named(OPERATORS, node.child(1))(of(parts[0]), of(parts[1])),
    call_expression: () =>
      (parts[0].type === 'identifier' ? named(FUNCTIONS, parts[0]) : of(parts[0]))(...childrenOf(parts[1]).map(of)),
  };
  return pick(rules, node.type, node)();
}

/** A declaration's bodies: none when its condition is false, and one for each turn of its loop. */
function bodiesOf(node, lookUp) {
  const parts = childrenOf(node);
  if (node.type === 'if_statement') return evaluate(parts[0], lookUp) ? [evaluate(parts[1], lookUp)] : [];
  if (node.type !== 'for_statement') return [evaluate(node, lookUp)];
  const withItem = (item) => (name) => (name === parts[0].text ? item : lookUp(name));
  return evaluate(parts[1], lookUp).map((item) => evaluate(parts[2], withItem(item)));
}

function checkedParameter({ name, type, decorators }, value) {
  const actual = Array.isArray(value) ? 'array' : ({ number: 'int', boolean: 'bool' }[typeof value] ?? typeof value);
  const allowed = decorators.has('allowed') ? evaluate(decorators.get('allowed')) : [value];
  if (actual !== type || !allowed.includes(value)) throw new Error(`The parameter ${name} cannot be ${value}`);
  return value;
}

function evaluateFile(path, given, resources) {
  const { root, symbols, outputs } = parseBicep(path);
  const declared = Object.fromEntries(symbols.map((symbol) => [symbol.name, symbol]));
  for (const name of Object.keys(given)) {
    if (declared[name]?.kind !== 'parameter') throw new Error(`${path} has no parameter ${name}`);
  }
  const makers = {
    parameter: (it) => checkedParameter(it, given[it.name] ?? (it.value && evaluate(it.value, lookUp))),
    variable: ({ value }) => evaluate(value, lookUp),
    module: ({ type, value }) =>
      bodiesOf(value, lookUp).map(({ params }) => evaluateFile(join(dirname(path), type), params, resources))[0],
    resource({ type: versioned, value, isExisting }) {
      const [type, apiVersion] = versioned.split('@');
      const bodies = bodiesOf(value, lookUp);
      if (!isExisting) resources.push(...bodies.map((body) => ({ ...body, type, apiVersion })));
      return bodies.map(({ name }) => ({ name, id: `${type}/${name}`, ...RUNTIME[type]?.(name) }))[0];
    },
  };
  const values = new Map();
  function lookUp(name) {
    const symbol = pick(declared, name, root);
    if (!values.has(name)) values.set(name, makers[symbol.kind](symbol));
    return values.get(name);
  }
  for (const { name } of symbols) lookUp(name);
  return { outputs: Object.fromEntries(outputs.map(({ name, value }) => [name, evaluate(value, lookUp)])) };
}

export function evaluateDeployment(parameters = {}) {
  const resources = [];
  const given = { environmentName: 'test', location: 'westeurope', ...parameters };
  const { outputs } = evaluateFile(join(INFRA, 'main.bicep'), given, resources);
  const all = (ending) => resources.filter(({ type }) => type.endsWith(`/${ending}`));
  const one = (ending) => {
    if (all(ending).length !== 1) throw new Error(`There are ${all(ending).length} resources of type ${ending}`);
    return all(ending)[0];
  };
  return { resources, outputs, all, one };
}
