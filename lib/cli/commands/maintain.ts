import { existsSync } from 'node:fs';
import { unlessAborted } from '../../async/deadline.js';
import { loadConfig } from '../../config.js';
import { localUrl } from '../../hosts/standalone-host.js';
import { cleanup } from '../../operations/cleanup.js';
import type { Context } from '../../operations/context.js';
import { reindex } from '../../files/reindex.js';
import { withContext } from '../contexts.js';
import { serviceEnvironment, type SettingsFlags } from '../environment.js';
import { EXIT, UsageError, type ExitCode } from '../exit-codes.js';
import { print } from '../terminal.js';

export interface ReportFlags extends SettingsFlags {
  json?: boolean;
}

interface Outcome {
  report: object;
  summary: string;
  code: ExitCode;
}

const TASKS = {
  async cleanup(this: void, ctx: Context): Promise<Outcome> {
    const report = await cleanup(ctx);
    const summary = report.ran
      ? `Files examined: ${report.examined}. Removed: ${report.removed}. Failed: ${report.failed}.`
      : 'Another cleanup is running, so this one did nothing.';
    return { report, summary, code: report.failed > 0 ? EXIT.failed : EXIT.ok };
  },
  async reindex(this: void, ctx: Context): Promise<Outcome> {
    // Each record is written whole, so it is safe to leave half way.
    const report = await unlessAborted(reindex(ctx), ctx.signal);
    const summary = `Files read: ${report.blobs}. Records rebuilt: ${report.rebuilt}. Already there: ${report.present}.`;
    return { report, summary, code: EXIT.ok };
  },
};

/** Runs a task on the service's stores. A server may be running on them meanwhile. */
export async function maintain(task: keyof typeof TASKS, flags: ReportFlags, signal: AbortSignal): Promise<ExitCode> {
  const env = serviceEnvironment(flags);
  const config = loadConfig(env);
  // Run in the wrong folder, either task would report success on an empty store of its own making.
  if (!config.azure && !existsSync(config.dataDir))
    throw new UsageError(`There is no data folder at ${config.dataDir}. Name it with --data-dir.`);
  const baseUrl = config.publicUrl ?? localUrl(config.host, config.port);
  const { report, summary, code } = await withContext({ config, env, signal, baseUrl }, TASKS[task]);
  signal.throwIfAborted();
  await print(`${flags.json ? JSON.stringify(report) : summary}\n`);
  return code;
}
