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
import { picturesBeside, prepareOutputs } from '../outputs.js';
import { withProgressBar } from '../progress-bar.js';
import { explain, oneLine, print, say, systemReason, warn } from '../terminal.js';

export interface ConvertFlags extends Omit<TextOptions, 'output'>, SettingsFlags {
  /** Where the result goes. What the API calls `output` is `format` here. */
  output?: string;
  format?: 'text' | 'blocks' | 'chunks';
  stdinName?: string;
}

/** Takes the text of the input at `index`. False when nobody wants any more. */
type Writer = (text: string, index: number) => Promise<boolean>;

/** Inputs started ahead of the one being written: keeps the workers busy, and bounds the text held in memory. */
const LOOKAHEAD = 8;

interface Plan {
  inputs: Input[];
  optionsFor(this: void, index: number): TextOptions;
  write: Writer;
}

/** Markdown, or one line of JSON with the fields that `/api/markitdown` gives. */
function printable({ filename }: Input, result: ExtractedText): string {
  const { blocks, chunks, metadata, reader, warnings } = result;
  const text = result.text.toString();
  if (blocks ?? chunks) return `${JSON.stringify({ filename, metadata, reader, warnings, blocks, chunks })}\n`;
  return text === '' || text.endsWith('\n') ? text : `${text}\n`;
}

function toStandardOutput(inputs: Input[], isMarked: boolean, signal: AbortSignal): Writer {
  const marker = ({ label }: Input): string => `<!-- file: ${oneLine(label).replace(/(--!?)>/g, '$1&gt;')} -->`;
  return (text, index) => unlessAborted(print(isMarked ? `${marker(inputs[index]!)}\n\n${text}\n` : text), signal);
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
async function convertAll(ctx: Context, { inputs, optionsFor, write }: Plan): Promise<ExitCode> {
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
    const work = withInput(own, input, (file) => extractText(own, file, optionsFor(index), progress));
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
        const result = await running.get(index)!;
        const { text, blocks, chunks, warnings } = result;
        signal.throwIfAborted();
        for (const warning of warnings) warn(`${label}: ${warning}`);
        if (!(blocks ?? chunks ?? text.toString().trim())?.length && warnings.length === 0)
          warn(`${label}: No text was found.`);
        if (!(await write(printable(inputs[index]!, result), index))) break;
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
  const { output = '-', format = 'text', stdinName, settings, ...options } = flags;
  if (options.maxTokens !== undefined && format !== 'chunks')
    throw new UsageError('--max-tokens needs --format chunks');
  const inputs = given.map((argument) => parseInput(argument, stdinName));
  if (inputs.filter(({ kind }) => kind === 'stdin').length > 1)
    throw new UsageError('Standard input can only be read once');
  return withFileContext(fileEnvironment({ settings }), signal, (ctx) => {
    const paths = output === '-' ? undefined : prepareOutputs(inputs, output, format === 'text' ? '.md' : '.json');
    const write = paths ? toFiles(paths) : toStandardOutput(inputs, inputs.length > 1 && format === 'text', signal);
    const optionsFor = (index: number): TextOptions => ({
      ...options,
      output: format,
      ...(options.pictures === 'link' && picturesBeside(paths?.[index] ?? inputs[index]!.filename)),
    });
    return convertAll(ctx, { inputs, optionsFor, write });
  });
}
