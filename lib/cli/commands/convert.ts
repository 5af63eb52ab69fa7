import { setMaxListeners } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { unlessAborted } from '../../async/deadline.js';
import type { Context } from '../../operations/context.js';
import { extractText, type ExtractedText, type TextOptions } from '../../text/extract-text.js';
import { Progress } from '../../records/progress.js';
import { withFileContext } from '../contexts.js';
import { fileEnvironment, type SettingsFlags } from '../environment.js';
import { EXIT, UsageError, type ExitCode } from '../exit-codes.js';
import { parseInput, withInput, type Input } from '../inputs.js';
import { prepareOutputs } from '../outputs.js';
import { withProgressBar } from '../progress-bar.js';
import { explain, oneLine, print, say, systemReason, warn } from '../terminal.js';

export interface ConvertFlags extends TextOptions, SettingsFlags {
  output?: string;
  stdinName?: string;
}

/** Takes the text of the input at `index`. False when nobody wants any more. */
type Writer = (text: string, index: number) => Promise<boolean>;

/** Inputs started ahead of the one being written: keeps the workers busy, and bounds the text held in memory. */
const LOOKAHEAD = 8;

function toStandardOutput(inputs: Input[], signal: AbortSignal): Writer {
  const marker = ({ label }: Input): string => `<!-- file: ${oneLine(label).replace(/(--!?)>/g, '$1&gt;')} -->`;
  return (text, index) =>
    unlessAborted(print(inputs.length > 1 ? `${marker(inputs[index]!)}\n\n${text}\n` : text), signal);
}

function toFiles(paths: string[]): Writer {
  return async (text, index) => {
    await writeFile(paths[index]!, text).catch((error: unknown) => {
      throw new Error(`Cannot write ${paths[index]}: ${systemReason(error)}`);
    });
    return true;
  };
}

/** Converts several inputs at a time, and writes them in the order given. */
async function convertAll(ctx: Context, inputs: Input[], options: TextOptions, write: Writer): Promise<ExitCode> {
  const leftovers = new AbortController();
  const signal = AbortSignal.any([ctx.signal, leftovers.signal]);
  setMaxListeners(0, signal);
  const running = new Map<number, Promise<ExtractedText>>();
  const fractions = inputs.map(() => 0);
  let [written, failed] = [0, 0];

  const start = (index: number): void => {
    const input = inputs[index];
    if (!input) return;
    const own = { ...ctx, signal };
    const progress = new Progress(ctx.state, undefined, (fraction) => (fractions[index] = fraction));
    const work = withInput(own, input, (file) => extractText(own, file, options, progress));
    const finish = (): void => void (fractions[index] = 1);
    work.then(finish, finish);
    running.set(index, work);
  };
  const status = (): { fraction: number; note?: string } => ({
    fraction: fractions.reduce((sum, fraction) => sum + fraction) / inputs.length,
    note: inputs.length > 1 ? `${written + failed} of ${inputs.length} files` : undefined,
  });

  await withProgressBar(status, async () => {
    for (let index = 0; index < LOOKAHEAD; index++) start(index);
    for (const [index, { label }] of inputs.entries()) {
      try {
        const { text, warnings } = await running.get(index)!;
        signal.throwIfAborted();
        for (const warning of warnings) warn(`${label}: ${warning}`);
        if (!text.trim() && warnings.length === 0) warn(`${label}: No text was found.`);
        if (!(await write(text === '' || text.endsWith('\n') ? text : `${text}\n`, index))) break;
        written++;
      } catch (error) {
        if (signal.aborted) break;
        failed++;
        say(`error: ${label}: ${explain(error)}`);
      }
      running.delete(index);
      start(index + LOOKAHEAD);
    }
    leftovers.abort();
    await Promise.allSettled(running.values());
  });
  ctx.signal.throwIfAborted();
  if (failed > 0 && inputs.length > 1) say(`${failed} of ${inputs.length} files failed.`);
  return failed > 0 ? EXIT.failed : EXIT.ok;
}

export function convert(given: string[], flags: ConvertFlags, signal: AbortSignal): Promise<ExitCode> {
  const { output = '-', stdinName } = flags;
  const inputs = given.map((argument) => parseInput(argument, stdinName));
  if (inputs.filter(({ kind }) => kind === 'stdin').length > 1)
    throw new UsageError('Standard input can only be read once');
  return withFileContext(fileEnvironment(flags), signal, (ctx) => {
    const write = output === '-' ? toStandardOutput(inputs, signal) : toFiles(prepareOutputs(inputs, output));
    return convertAll(ctx, inputs, flags, write);
  });
}
