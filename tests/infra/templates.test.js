// What a Bicep compiler would catch, as far as it can be had from the syntax tree.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse as parseYaml } from 'yaml';
import { childrenOf, INFRA, parseBicep } from './bicep-syntax.js';
import { evaluateDeployment } from './evaluate-bicep.js';

const files = readdirSync(INFRA, { recursive: true }).filter((name) => name.endsWith('.bicep'));
const namesOf = (declarations) => declarations.map(({ name }) => name).sort();
const parametersOf = ({ symbols }) => symbols.filter(({ kind }) => kind === 'parameter');

/** Identifiers that stand for a value: not declared names, keys, called functions or a loop's own variable. */
function referencesIn(node, loopVariables = []) {
  const parts = childrenOf(node);
  if (node.type === 'identifier') return loopVariables.includes(node.text) ? [] : [node.text];
  const startsWithName = /_declaration$|^(object_property|call_expression|for_statement)$/.test(node.type);
  const bound = node.type === 'for_statement' ? [...loopVariables, parts[0].text] : loopVariables;
  return parts
    .slice(startsWithName && parts[0].type === 'identifier' ? 1 : 0)
    .flatMap((part) => referencesIn(part, bound));
}

function passedParameters(module) {
  const params = module.value.descendantsOfType('object_property').find((node) => node.firstChild.text === 'params');
  return childrenOf(params.lastChild).map((property) => ({
    name: property.firstChild.text,
    value: property.lastChild,
  }));
}

describe.each(files)('%s', (file) => {
  const template = parseBicep(join(INFRA, file));
  const modules = template.symbols
    .filter(({ kind }) => kind === 'module')
    .map((module) => ({ ...module, target: parseBicep(join(INFRA, dirname(file), module.type)) }));

  test('parses', () => {
    expect(template.root.hasError).toBe(false);
    // The grammar lets a comma before a line break or a closing bracket pass in places where Bicep does not.
    const commas = template.root.descendantsOfType(',').filter(({ parent }) => parent.type !== 'arguments');
    const isTrailing = ({ nextSibling: next, startPosition }) =>
      !next.isNamed || next.startPosition.row > startPosition.row;
    expect(commas.filter(isTrailing).map(({ parent }) => parent.text)).toEqual([]);
  });

  test('declares each symbol it uses, once, and uses each parameter and variable', () => {
    const [declared, used] = [namesOf(template.symbols), new Set(referencesIn(template.root))];
    expect(declared).toEqual([...new Set(declared)]);
    expect([...used].filter((name) => !declared.includes(name))).toEqual([]);
    const values = template.symbols.filter(({ kind }) => kind === 'parameter' || kind === 'variable');
    expect(namesOf(values).filter((name) => !used.has(name))).toEqual([]);
  });

  test('names no symbol after a function that it calls, which would hide the function', () => {
    const called = template.root.descendantsOfType('call_expression').map((call) => call.firstChild.text);
    expect(namesOf(template.symbols).filter((name) => called.includes(name))).toEqual([]);
  });

  test("passes each module its parameters, and reads exactly the module's outputs", () => {
    const members = template.root.descendantsOfType('member_expression');
    for (const module of modules) {
      expect(namesOf(passedParameters(module))).toEqual(namesOf(parametersOf(module.target)));
      const read = members.filter((node) => node.firstChild.text === `${module.name}.outputs`);
      expect([...new Set(read.map((node) => node.lastChild.text))].sort()).toEqual(namesOf(module.target.outputs));
    }
  });

  test('passes a secret only to a secure parameter, as any other shows in the deployment history', () => {
    const isSecure = ({ decorators }) => decorators.has('secure');
    const secrets = namesOf(template.symbols.filter(isSecure));
    const isSecret = ({ text }) => secrets.some((name) => text.replaceAll(`empty(${name})`, '').includes(name));
    const leaks = modules.flatMap((module) =>
      passedParameters(module)
        .filter(({ value }) => value.text.includes('listKeys(') || isSecret(value))
        .filter(({ name }) => !namesOf(module.target.symbols.filter(isSecure)).includes(name)),
    );
    const outputs = template.outputs.filter(({ value }) => value.text.includes('listKeys(') || isSecret(value));
    expect(namesOf([...leaks, ...outputs])).toEqual([]);
  });
});

describe('azd', () => {
  const { parameters } = JSON.parse(readFileSync(join(INFRA, 'main.parameters.json'), 'utf8'));

  test("the parameters file sets every parameter, to the template's own default", () => {
    expect(Object.keys(parameters).sort()).toEqual(namesOf(parametersOf(parseBicep(join(INFRA, 'main.bicep')))));
    const env = { AZURE_ENV_NAME: 'test', AZURE_LOCATION: 'westeurope' };
    const filled = JSON.stringify(parameters).replace(
      /\$\{(\w+)=?(.*?)\}/g,
      (_, name, fallback) => env[name] ?? fallback,
    );
    const values = Object.fromEntries(Object.entries(JSON.parse(filled)).map(([name, { value }]) => [name, value]));
    expect(JSON.stringify(evaluateDeployment(values))).toBe(JSON.stringify(evaluateDeployment()));
  });

  test("the service in azure.yaml is the one that the app's tag names", () => {
    const { services } = parseYaml(readFileSync(join(INFRA, '../azure.yaml'), 'utf8'));
    const service = services[evaluateDeployment().one('sites').tags['azd-service-name']];
    expect(service).toMatchObject({ host: 'function', remoteBuild: false });
  });
});
