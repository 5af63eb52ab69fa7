import { constants } from 'node:os';
import { ignore } from '../async/deadline.js';
import { hasCode, ServiceError } from '../errors.js';
import { EXIT, UsageError, type ExitCode } from './exit-codes.js';
import { explain, flushed, say } from './terminal.js';

/** Under npx or `npm start`, one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 300;

/** A shell only leaves its loop when the command died of the signal; an exit code alone would let it carry on. */
function dieOf(name: NodeJS.Signals): never {
  // The last listener, so that those which remove temporary files have run.
  process.once('exit', () => process.removeAllListeners(name).kill(process.pid, name));
  process.exit(128 + constants.signals[name]);
}

/** Runs a command and ends the process. The first signal asks the command to stop; a second ends it at once. */
export async function runCommand(command: (signal: AbortSignal) => Promise<ExitCode>): Promise<never> {
  const stop = new AbortController();
  let first: { name: NodeJS.Signals; at: number } | undefined;
  const onSignal = (name: NodeJS.Signals): void => {
    if (first && performance.now() - first.at > ECHO_MS) dieOf(name);
    first ??= { name, at: performance.now() };
    stop.abort(new ServiceError('cancelled', 'Interrupted'));
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  // Each write of a result reports its own failure, and a log line with no reader is no reason to stop.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);

  const code = await command(stop.signal).catch((error: unknown) => {
    if (first) dieOf(first.name);
    say(`error: ${explain(error)}`);
    return error instanceof UsageError || hasCode(error, 'invalid_setting') ? EXIT.usage : EXIT.failed;
  });
  await flushed();
  // A store's client may still be retrying a connection.
  process.exit(code);
}
