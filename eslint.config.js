import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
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
  clients: ['hosts', 'operations', 'text', 'files', 'http', 'providers', 'documents'],
  page: ['http'],
  hosts: ['operations', 'http', 'queue'],
  operations: ['buckets', 'jobs', 'text', 'files', 'http', 'records', 'storage', 'documents', 'media'],
  buckets: ['jobs', 'text', 'files', 'http', 'records', 'storage', 'documents'],
  jobs: ['files', 'http', 'queue', 'records', 'storage'],
  text: ['files', 'records', 'storage', 'providers', 'documents', 'media'],
  files: ['http', 'records', 'storage', 'documents'],
  http: ['storage', 'media'],
  queue: ['records', 'storage'],
  records: ['providers'],
  storage: [],
  providers: ['speech', 'documents', 'media'],
  speech: ['documents', 'media'],
  documents: [],
  media: [],
  settings: [],
  async: [],
};

const oneWayImports = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const open = [folder, 'async', 'settings', ...allowed];
  const closed = ['functions', ...Object.keys(MAY_IMPORT).filter((other) => !open.includes(other))];
  const patterns = [{ regex: `^(\\.\\./)+(${closed.join('|')})/`, message: 'Imports run one way.' }];
  return { files: [`lib/${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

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
  { files: ['lib/page/static/**', 'tests/page/**'], languageOptions: { globals: globals.browser } },
  { files: ['tests/**'], languageOptions: { globals: globals.jest } },
);
