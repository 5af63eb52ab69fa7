import { Validator } from '@seriousme/openapi-schema-validator';
import { appDefinition } from '#functions/app.js';
import { matchRoute } from '#lib/hosts/route-match.js';
import { buildDocument } from '#lib/openapi/document.js';
import { ROUTES } from '#lib/openapi/routes.js';
import { useService } from '../support/service.js';

describe('/openapi.json', () => {
  const service = useService('local', { API_KEY: 'a-key-that-is-not-sent', PUBLIC_URL: 'https://files.example/x' });
  let document;
  let operations;
  beforeAll(async () => {
    document = (await service.call('GET', '/openapi.json')).body;
    operations = Object.entries(document.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
    );
  });

  test('is valid OpenAPI 3.1, served without a key under the public address', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    expect(document.servers).toEqual([{ url: 'https://files.example/x' }]);
  });

  test('has one operation for each row and method of the route table, with its need for a key', () => {
    const rows = appDefinition.http.flatMap((row) => row.methods.map((method) => [row.name, method, row.authLevel]));
    const described = operations.map(({ path, method, security }) => {
      const row = appDefinition.http.find(({ route, methods }) => methods.includes(method) && matchRoute(route, path));
      return [row.name, method, security.length > 0 ? 'function' : 'anonymous'];
    });
    expect(described.sort()).toEqual(rows.sort());
  });

  test('keeps no description of a row or method that is gone, and refuses a row without one', () => {
    const described = Object.entries(ROUTES).map(([name, { methods }]) => [name, Object.keys(methods).sort()]);
    expect(described.sort()).toEqual(appDefinition.http.map(({ name, methods }) => [name, methods.toSorted()]).sort());
    expect(() => buildDocument([{ name: 'novel', route: 'novel', methods: ['GET'] }])).toThrow(
      /GET of the function novel/,
    );
  });

  test('gives each operation its own id, a summary and all of its placeholders', () => {
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    for (const { path, summary, parameters } of operations) {
      expect(summary).toEqual(expect.any(String));
      const declared = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
      expect(declared).toEqual(path.match(/\{\w+\}/g) ?? []);
    }
  });

  test('carries the rules that requests are validated by', () => {
    const { get, post } = document.paths['/api/process'];
    const parameter = (name) => get.parameters.find((known) => known.name === name);
    expect(parameter('chunkSeconds').schema).toEqual({ type: 'number', minimum: 1, maximum: 1400 });
    expect(parameter('ocr').schema.enum).toEqual(['auto', 'off', 'force']);
    expect(get.parameters.filter(({ required }) => required)).toEqual([]);
    const forms = post.requestBody.content['application/json'].schema.anyOf;
    expect(forms.map(({ required }) => required)).toEqual([['hash'], ['hash'], undefined, ['uri', 'requestId']]);
  });
});
