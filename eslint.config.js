import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of lib/ that each may import from, besides its own and the shared files at the top. */
const MAY_IMPORT = {
  cli: [
    'clients',
    'hosts',
    'operations',
    'text',
    'files',
    'http',
    'records',
    'storage',
    'providers',
    'speech',
    'documents',
    'media',
  ],
  openapi: ['clients', 'hosts', 'operations', 'buckets', 'jobs', 'text', 'files', 'http', 'documents', 'media'],
  clients: ['hosts', 'operations', 'text', 'files', 'http', 'records', 'providers', 'documents'],
  page: ['http'],
  hosts: ['operations', 'http', 'queue'],
  operations: ['buckets', 'jobs', 'text', 'files', 'http', 'records', 'storage', 'documents', 'media'],
  buckets: ['jobs', 'text', 'files', 'http', 'records', 'storage', 'documents'],
  jobs: ['files', 'http', 'queue', 'records', 'storage'],
  text: ['files', 'records', 'storage', 'providers', 'documents', 'media'],
  files: ['http', 'records', 'storage', 'documents'],
  http: ['storage', 'media', 'documents'],
  queue: ['records', 'storage'],
  records: ['providers', 'storage'],
  storage: [],
  providers: ['speech', 'documents', 'media'],
  speech: ['documents', 'media'],
  documents: [],
  media: [],
  settings: [],
  async: [],
};

/** Only `lib/files` may reach its own insides, so that its verbs are the one way to change a file. */
const FILE_INSIDES = { regex: '(^|/)files/internal/', message: 'Use one of the verbs of lib/files.' };

const oneWayImports = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const open = [folder, 'async', 'settings', ...allowed];
  const closed = ['functions', ...Object.keys(MAY_IMPORT).filter((other) => !open.includes(other))];
  // Folders further down have names such as `text` too, so only a path that climbs to `lib` counts.
  return [1, 2, 3, 4, 5, 6].map((depth) => {
    const oneWay = { regex: `^(\\.\\./){${depth},}(${closed.join('|')})/`, message: 'Imports run one way.' };
    const patterns = folder === 'files' ? [oneWay] : [oneWay, FILE_INSIDES];
    const files = [`lib/${folder}/${'*/'.repeat(depth - 1)}*.ts`];
    return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
  });
});

/** The methods that write, tag, expire or delete a kept file or its record, by the store that has them. */
const FILE_CHANGES = {
  'primary|mirror|store': 'put|update|delete',
  records: 'create|update|remove',
  expiry: 'schedule|forget',
  index: '(un)?claim|(add|remove)\\w+|(un)?list\\w+|forgetFile',
  state: 'swapField|moveField',
};

const fileChanges = Object.entries(FILE_CHANGES).map(([store, method]) => ({
  selector: `MemberExpression[property.name=/^(${method})$/]:matches([object.name=/^(${store})$/], [object.property.name=/^(${store})$/])`,
  message: 'Only lib/files changes a stored file or its record.',
}));

export default defineConfig(
  { ignores: ['dist', 'data', 'coverage', 'release', 'tests/fixtures'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  oneWayImports,
  { files: ['functions/**/*.ts'], rules: { 'no-restricted-imports': ['error', { patterns: [FILE_INSIDES] }] } },
  {
    files: ['{functions,lib}/**/*.ts'],
    ignores: ['lib/{files,records,storage}/**'],
    rules: { 'no-restricted-syntax': ['error', ...fileChanges] },
  },
  {
    files: ['{functions,lib}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  { files: ['lib/page/static/**', 'tests/page/**'], languageOptions: { globals: globals.browser } },
  { files: ['tests/**'], languageOptions: { globals: globals.jest } },
);
