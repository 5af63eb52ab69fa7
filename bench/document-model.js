// What the document model costs, against the released build. Times are processor time unless they say otherwise.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { textPdf, webPage, wordFile, workbook } from './made-documents.js';
import { medians, memoryMb, report, withTempDir } from './measure.js';
import { releasedBuild } from './released.js';

const THIS_BUILD = fileURLToPath(new URL('..', import.meta.url));
const KINDS = { Office: /\.(?:docx?|pptx?|xlsx?|od[tps]|rtf)$/, HTML: /\.html?$/ };
const WARM_UP_ROUNDS = 5;
/** On a shared machine, the processor time of one and the same run varies by a fifth. */
const ROUNDS = 15;
/** A single pair's ratio moves by 0.1 from one to the next. */
const PAIRS_OF_PROCESSES = 5;
const CLOCKS = { elapsed: 'elapsed', seconds: 'processor time' };

async function withReader(build, work) {
  const child = fork(new URL('./read-with.js', import.meta.url), [build]);
  const exited = once(child, 'exit').then(() =>
    Promise.reject(new Error(`The build in ${build} could not read a file`)),
  );
  const read = async (paths, options) => {
    child.send({ paths, options });
    return (await Promise.race([once(child, 'message'), exited]))[0];
  };
  exited.catch(() => {});
  return work(read, child.pid).finally(() => child.kill());
}

async function written(folder, name, bytes) {
  await writeFile(join(folder, name), bytes);
  return join(folder, name);
}

const pathsIn = async (folder) => (await readdir(folder, { recursive: true })).map((name) => join(folder, name));

/** The test fixtures, which real programs wrote, and longer made-up files. */
async function ownDocuments(scratch) {
  for (const size of [1, 2, 3, 4, 5]) {
    const made = { docx: wordFile(40 * size), xlsx: workbook(200 * size), html: webPage(20 * size) };
    for (const [format, bytes] of Object.entries(made)) await written(scratch, `${size}.${format}`, bytes);
  }
  const fixtures = ['word', 'slides', 'sheets'].map((kind) => join(THIS_BUILD, 'tests/fixtures', kind));
  return (await Promise.all([scratch, ...fixtures].map(pathsIn))).flat().filter((path) => !path.includes('encrypted'));
}

async function compareTimes(kind, paths, released) {
  let [own, old] = [0, 0];
  for (let pair = 0; pair < PAIRS_OF_PROCESSES; pair++) {
    const times = await withReader(THIS_BUILD, (now) =>
      withReader(released, async (before) => {
        const ways = [now, before].map((read) => async () => (await read(paths)).seconds);
        await medians(WARM_UP_ROUNDS, ...ways);
        return medians(ROUNDS, ...ways);
      }),
    );
    own += times[0] / PAIRS_OF_PROCESSES;
    old += times[1] / PAIRS_OF_PROCESSES;
  }
  const figures = `${own.toFixed(3)} s against ${old.toFixed(3)} s`;
  report(`Convert ${paths.length} ${kind} files, warm, against the release`, figures, own / old, 'x', '<= 1.1');
}

async function compareMemory(path, released) {
  // Not the child's own `maxRSS`, which starts from the size of the process that forked it.
  const peak = (build) => () => withReader(build, (read, pid) => read([path]).then(() => memoryMb(pid, 'VmHWM')));
  const [own, old] = await medians(3, peak(THIS_BUILD), peak(released));
  const figures = `${own.toFixed(0)} MB against ${old.toFixed(0)} MB`;
  report('Peak memory for 500,000 rows, against the release', figures, own / old, 'x', '<= 1.1');
}

/**
 * Each run has a fresh process, so loading the tokenizer counts. Runs fall into a fast and a slow group, between which
 * a median jumps, so these are means.
 */
async function compareChunks(path, released) {
  const ways = [[THIS_BUILD, { output: 'chunks' }], [THIS_BUILD], [released]];
  const means = ways.map(() => ({ elapsed: 0, seconds: 0 }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [build, options]] of ways.entries()) {
      const cost = await withReader(build, (read) => read([path], options));
      for (const clock of Object.keys(CLOCKS)) means[index][clock] += cost[clock] / ROUNDS;
    }
  }
  const [chunks, ...plain] = means;
  for (const [index, whose] of ['our', "the release's"].entries()) {
    for (const [clock, name] of Object.entries(CLOCKS)) {
      const [own, other] = [chunks[clock], plain[index][clock]];
      const figures = `${own.toFixed(1)} s against ${other.toFixed(1)} s`;
      report(`Chunks of 1,000 PDF pages, against ${whose} Markdown, ${name}`, figures, own / other, 'x', '<= 1.3');
    }
  }
}

/** BENCH_DOCUMENTS names a folder to use instead of the project's own files. */
export default () =>
  withTempDir(async (scratch) => {
    const released = await releasedBuild();
    const { BENCH_DOCUMENTS } = process.env;
    const paths = await (BENCH_DOCUMENTS ? pathsIn(BENCH_DOCUMENTS) : ownDocuments(scratch));
    for (const [kind, name] of Object.entries(KINDS)) {
      const ofKind = paths.filter((path) => name.test(path));
      if (ofKind.length > 0) await compareTimes(kind, ofKind, released);
    }
    await compareMemory(await written(scratch, 'rows.xlsx', workbook(500_000)), released);
    await compareChunks(await written(scratch, 'pages.pdf', textPdf(1000)), released);
  });
