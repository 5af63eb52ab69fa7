// Results go to standard output, and everything else to standard error.
import { getSystemErrorMap } from 'node:util';
import { hasCode, messageOf } from '../errors.js';
import { describeError, scrub, type LogSink } from '../logger.js';

const CLEAR_LINE = '\r\x1b[K';
let statusLine = '';

/** A file's name or a message that quotes it must not move the cursor or forge a line. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

/** Replaces the line that stays below all messages; an empty one removes it. */
export function showStatus(line: string): void {
  if (line !== statusLine) process.stderr.write(CLEAR_LINE + line);
  statusLine = line;
}

export function say(message: string): void {
  showStatus('');
  process.stderr.write(`${oneLine(message)}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** The service's log entries as plain warnings. */
export const warningSink: LogSink = (level, line) => {
  const { message, error } = JSON.parse(line) as { message: string; error?: string };
  if (level !== 'info') warn(error ? `${message}: ${error}` : message);
};

/** The system's own words for a failed call, such as "permission denied". */
export function systemReason(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Whoever runs a command owns the stores, and so is told why one failed. */
export function explain(error: unknown): string {
  return scrub(hasCode(error, 'store_unavailable') ? describeError(error) : messageOf(error));
}

/** False when the reader has gone, as `head` does once it has enough. */
export function print(text: string): Promise<boolean> {
  showStatus('');
  // A terminal would obey the escape sequences in a document.
  const safe = process.stdout.isTTY ? text.replace(/[^\P{Cc}\t\r\n]/gu, '\ufffd') : text;
  return new Promise((resolve, reject) => {
    process.stdout.write(safe, (error?: NodeJS.ErrnoException | null) => {
      if (!error) resolve(true);
      else if (error.code === 'EPIPE' || error.code === 'ECONNRESET') resolve(false);
      else reject(new Error(`Cannot write to standard output: ${systemReason(error)}`));
    });
  });
}

export function flushed(): Promise<unknown> {
  return Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
}
