import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Config } from '../../config.js';
import { folderUntilExit, withContext } from '../contexts.js';
import { runCheck, type Check, type Finding } from '../doctor/check.js';
import { providersCheck, settingsCheck } from '../doctor/setting-checks.js';
import { storeChecks } from '../doctor/store-checks.js';
import { toolChecks } from '../doctor/tool-checks.js';
import { serviceEnvironment } from '../environment.js';
import { EXIT, type ExitCode } from '../exit-codes.js';
import { oneLine, print } from '../terminal.js';
import type { ReportFlags } from './maintain.js';

const STATUS_WIDTH = 9;
const NAME_WIDTH = 16;

function format({ name, status, detail, advice }: Finding): string {
  const line = `${status.padEnd(STATUS_WIDTH)}${name.padEnd(NAME_WIDTH)}${oneLine(detail)}\n`;
  return advice ? `${line}${' '.repeat(STATUS_WIDTH + NAME_WIDTH)}To mend: ${advice}\n` : line;
}

/** A data folder that is not there yet is not left behind: a stand-in is tried where it would be made. */
function folderToTry({ dataDir, azure, redis }: Config): string {
  let existing = dataDir;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (existing === dataDir || (azure && redis)) return dataDir;
  try {
    return folderUntilExit(join(existing, '.cortex-doctor-'));
  } catch {
    // The checks will meet the same refusal, and report it.
    return dataDir;
  }
}

export async function doctor(flags: ReportFlags, signal: AbortSignal): Promise<ExitCode> {
  const env = serviceEnvironment(flags);
  const findings: Finding[] = [];
  const runAll = async (checks: Check[]): Promise<void> => {
    for (const check of checks) {
      const finding = await runCheck(check);
      signal.throwIfAborted();
      findings.push(finding);
      if (!flags.json) await print(format(finding));
    }
  };

  let settings = undefined as Config | undefined;
  await runAll([settingsCheck(env, (config) => (settings = config))]);
  if (settings) {
    const shown = settings;
    // Without the providers, so that a fault in their file hides no other.
    const config = { ...shown, dataDir: folderToTry(shown), providers: {} };
    await withContext({ config, env, signal, baseUrl: 'http://localhost' }, (ctx) =>
      runAll([...storeChecks(ctx, shown), ...toolChecks(ctx), providersCheck(shown, env)]),
    );
  }
  if (flags.json) await print(`${JSON.stringify(findings)}\n`);
  return findings.some(({ status }) => status === 'failed') ? EXIT.failed : EXIT.ok;
}
