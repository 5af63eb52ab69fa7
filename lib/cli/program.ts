// Each command's code loads only when it runs, so that --help and --version answer at once.
import { Command, InvalidArgumentError, Option } from 'commander';
import { CHUNK_TOKENS } from '../documents/options.js';
import { MEDIA_LIMITS } from '../limits.js';
import { AUDIO_PROFILES } from '../media/types.js';
import { version } from '../version.js';
import type { ConvertFlags } from './commands/convert.js';
import type { ReportFlags } from './commands/maintain.js';
import type { ServeFlags, StartServer } from './commands/serve.js';
import type { SplitFlags } from './commands/split.js';
import type { SettingsFlags } from './environment.js';
import { EXIT } from './exit-codes.js';
import { runCommand } from './run-command.js';

const EPILOGUE = `
Examples:
  cortex-file-handler convert report.pdf > report.md
  cortex-file-handler convert *.docx -o markdown/
  cortex-file-handler convert report.pdf --format chunks > chunks.json
  cortex-file-handler split interview.mp4
  cortex-file-handler serve --port 8080

Exit codes:
  0    success
  1    an input, a store or a check failed
  2    the command line or a setting is wrong; nothing was done
  130  interrupted (143 for SIGTERM)`;

function numberFrom(least: number, most: number, pattern: RegExp): (text: string) => number {
  return (text) => {
    if (pattern.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

/** An unset shell variable must not quietly stand for the current folder. */
function notBlank(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError('It must not be empty.');
}

function choice(flags: string, description: string, values: readonly string[]): Option {
  return new Option(flags, description).choices(values);
}

function addFileCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--settings <file>', 'read settings from this .env file', notBlank);
}

function addServiceCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--settings <file>', 'read settings from this file instead of ./.env', notBlank)
    .option('--data-dir <folder>', 'where local files and records are kept (DATA_DIR, or ./data)', notBlank);
}

function addConvert(program: Command): void {
  const tokens = numberFrom(CHUNK_TOKENS.least, CHUNK_TOKENS.most, /^\d+$/);
  addFileCommand(program, 'convert', 'turn documents, images and recordings into Markdown')
    .argument('<file-or-url...>', 'what to convert; - is standard input')
    .option('-o, --output <path>', 'a file, or a folder for several inputs (default: standard output)', notBlank)
    .addOption(choice('--format <kind>', 'blocks and chunks are JSON, with places', ['text', 'blocks', 'chunks']))
    .option('--max-tokens <count>', `the most that a chunk may hold (default: ${CHUNK_TOKENS.default})`, tokens)
    .addOption(choice('--content <part>', 'main leaves out menus, running headers and footers', ['all', 'main']))
    .addOption(choice('--links <mode>', "text keeps only a link's words", ['keep', 'text']))
    .addOption(choice('--pictures <mode>', 'link writes embedded pictures beside the output', ['mark', 'link']))
    .addOption(choice('--ocr <mode>', 'auto reads only pages with no usable text', ['auto', 'off', 'force']))
    .option('-l, --language <codes>', 'for OCR, such as eng+deu; for a transcript, such as de')
    .option('--page-markers', 'put <!-- page N --> before each page')
    .addOption(new Option('--password <password>', 'opens a protected PDF or Office file').env('DOCUMENT_PASSWORD'))
    .option('--model <route>', 'a route in the providers file')
    .option('--stdin-name <name>', 'the file name of standard input, as a hint of its type', notBlank)
    .action((inputs: string[], flags: ConvertFlags) =>
      runCommand(async (signal) => (await import('./commands/convert.js')).convert(inputs, flags, signal)),
    );
}

function addSplit(program: Command): void {
  const { minChunkSeconds, maxChunkSeconds, defaultChunkSeconds } = MEDIA_LIMITS;
  const seconds = numberFrom(minChunkSeconds, maxChunkSeconds, /^\d+(\.\d+)?$/);
  addFileCommand(program, 'split', 'cut audio or video into chunks that a transcriber accepts')
    .argument('<media>', 'a file or a URL; - is standard input')
    .option('-o, --output <folder>', 'where the chunks go (default: ./<name>-chunks)', notBlank)
    .option('--chunk-seconds <seconds>', 'the length of a chunk', seconds, defaultChunkSeconds)
    .option('--split-on-silence', 'move each cut back to the nearest pause')
    .addOption(choice('--audio <profile>', 'speech gives mono at 16 kHz; copy cuts without encoding', AUDIO_PROFILES))
    .option('--json', 'list the chunks as JSON')
    .action((input: string, flags: SplitFlags) =>
      runCommand(async (signal) => (await import('./commands/split.js')).split(input, flags, signal)),
    );
}

export function createProgram(startServer: StartServer): Command {
  const program = new Command('cortex-file-handler')
    .description('Keeps any file safely, and hands a model Markdown or audio that it can use.')
    .version(version)
    .showHelpAfterError('Add --help for usage.')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? EXIT.ok : EXIT.usage))
    .addHelpText('after', EPILOGUE);

  addServiceCommand(program, 'serve', 'run the HTTP service')
    .option('-p, --port <number>', 'the port; 0 picks a free one (PORT, or 7071)', numberFrom(0, 65_535, /^\d+$/))
    .option('--host <address>', 'the address to listen on (HOST, or 127.0.0.1)', notBlank)
    .action((flags: ServeFlags) =>
      runCommand(async (signal) => (await import('./commands/serve.js')).serve(startServer, flags, signal)),
    );
  addConvert(program);
  addSplit(program);
  addFileCommand(program, 'mcp', 'offer convert to an MCP client, over standard input and output').action(
    (flags: SettingsFlags) => runCommand(async (signal) => (await import('./commands/mcp.js')).mcp(flags, signal)),
  );
  for (const [name, description] of [
    ['cleanup', 'remove expired files now'],
    ['reindex', 'rebuild lost records from the stored files'],
  ] as const) {
    addServiceCommand(program, name, description)
      .option('--json', 'print the report as JSON')
      .action((flags: ReportFlags) =>
        runCommand(async (signal) => (await import('./commands/maintain.js')).maintain(name, flags, signal)),
      );
  }
  addServiceCommand(program, 'doctor', 'try the settings, stores and tools, and say how to mend them')
    .option('--json', 'print the findings as JSON')
    .action((flags: ReportFlags) =>
      runCommand(async (signal) => (await import('./commands/doctor.js')).doctor(flags, signal)),
    );
  return program;
}
