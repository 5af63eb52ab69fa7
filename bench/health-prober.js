// Asks for /health again and again until its parent says to stop, and then tells it the longest wait in milliseconds.
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { plainGet, seconds } from './measure.js';

const LONGEST_RUN_MS = 10 * 60_000;
const agent = new Agent({ keepAlive: true });
const ask = () => plainGet(`${process.argv[2]}/health`, agent);
let [longest, isStopped] = [0, false];
process.once('message', () => (isStopped = true));

await ask();
process.send('ready');
while (!isStopped && performance.now() < LONGEST_RUN_MS) {
  longest = Math.max(longest, await seconds(ask));
  await sleep(10);
}
process.send(longest * 1000, () => process.exit());
