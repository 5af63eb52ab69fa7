import { mustHaveAccess, mustNotComeFromAnotherPage } from '#lib/hosts/access.js';

const config = { apiKey: 'the key', corsOrigins: ['*'] };

function codeOf(check, headers, query = '') {
  const url = new URL(`http://localhost/mcp${query}`);
  try {
    return check(config, new Request(url, { headers }), url) ?? 'allowed';
  } catch (error) {
    return error.code;
  }
}

test.each([
  [{ authorization: 'Bearer the key' }, '', 'allowed'],
  [{ authorization: 'bearer  the key' }, '', 'allowed'],
  [{ authorization: 'Basic the key' }, '', 'unauthorized'],
  [{ authorization: 'Bearer' }, '', 'unauthorized'],
  [{ authorization: "Bearer a proxy's own", 'x-functions-key': 'the key' }, '', 'allowed'],
  [{ authorization: "Bearer a proxy's own" }, '?code=the+key', 'allowed'],
  [{ authorization: 'Bearer the key' }, '?code=of+the+url+in+the+path', 'allowed'],
  [{ 'x-functions-key': 'wrong' }, '?code=the+key', 'unauthorized'],
])('the headers %j with the query "%s" are %s', (headers, query, expected) => {
  expect(codeOf(mustHaveAccess, headers, query)).toBe(expected);
});

test('allowing every origin does not open MCP to web pages', () => {
  const origins = ['https://other.example', 'null', 'http://localhost'];
  expect(origins.map((origin) => codeOf(mustNotComeFromAnotherPage, { origin }))).toEqual([
    'forbidden',
    'forbidden',
    'allowed',
  ]);
});
