import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { loadConfig } from '#lib/config.js';
import { useService } from './support/service.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const hasCurl = spawnSync('bash', ['-c', 'curl --version']).status === 0;

(hasCurl || process.env.CI === 'true' ? describe : describe.skip)('the curl examples', () => {
  const service = useService('local', { FETCH_ALLOW_HOSTS: '' });

  /** Runs the page's examples as one script that stops at the first HTTP error. Only the port and temp folder differ. */
  async function runExamples(page) {
    const blocks = [...read(page).matchAll(/```sh\n(.*?)```/gs)]
      .map(([, code]) => code)
      .filter((code) => code.includes('curl'));
    const examples = blocks
      .join('')
      .replaceAll('/tmp/', `${service.env.TMPDIR}/`)
      .replaceAll('http://localhost:7071', service.url);
    const script = `set -euo pipefail\ncurl() { command curl --fail -sS --noproxy '*' "$@"; }\n${examples}`;
    return (await promisify(execFile)('bash', ['-c', script], { cwd: ROOT })).stdout;
  }

  test('of the README work as printed', async () => {
    const printed = await runExamples('README.md');
    const [, shownText] = /```json\n\{ "text": (".*?"),/.exec(read('README.md'));
    expect(printed).toContain("File 'prices.csv' uploaded successfully");
    expect(printed).toContain(`"text":${shownText}`);
  });

  test('of the API page work as printed', async () => {
    const inOrder = [
      'uploaded successfully',
      '"expiresInMinutes":30',
      '["item,price',
      '| tea | 3.50 |',
      '"chunks":[',
      '"state":"succeeded"',
      '"hash":"prices-2"',
      '"action":"done"',
      '```prices.csv',
      'What does tea cost?',
      'set to permanent',
      'prices-1 deleted',
      '"files":[',
      '{"deleted":',
    ];
    let rest = await runExamples('docs/api.md');
    for (const expected of inOrder) {
      expect(rest).toContain(expected);
      rest = rest.slice(rest.indexOf(expected));
    }
  });
});

test('every setting that the service reads is documented, and no other', () => {
  const used = new Set();
  // These two lead the reader into the settings that depend on them.
  const values = {
    AZURE_STORAGE__blobServiceUri: 'https://a.example',
    AZURE_STORAGE__queueServiceUri: 'https://a.example',
  };
  loadConfig(new Proxy(values, { get: (target, name) => (used.add(name), target[name]) }));
  const documented = [...read('docs/configuration.md').matchAll(/`([A-Z]{4,}|[A-Z]+_\w+)`/g)].map(([, name]) => name);
  expect([...new Set(documented)].sort()).toEqual([...used].sort());
});

test('every link between pages leads to a page and a heading that exist', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'), { recursive: true })
      .filter((name) => name.endsWith('.md'))
      .map((name) => join('docs', name)),
  ];
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/```.*?```|`[^`\n]*`/gs, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
