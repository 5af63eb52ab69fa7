import { describeError, scrub } from '../../logger.js';

export interface Check {
  name: string;
  /** Resolves to what was found to work. A throw is a failure; a `Caution` is only a warning. */
  run(): Promise<string>;
  /** How to mend it, given the words of the failure. */
  advice(problem: string): string;
}

export interface Finding {
  name: string;
  status: 'ok' | 'warning' | 'failed';
  detail: string;
  advice?: string;
}

/** The service works, but less well than it could. */
export class Caution extends Error {}

export async function runCheck(check: Check): Promise<Finding> {
  const { name } = check;
  try {
    return { name, status: 'ok', detail: await check.run() };
  } catch (error) {
    // SDKs add lines of request ids, and the service's advice to retry is meant for its callers.
    const detail = scrub(describeError(error)).split('\n')[0]!.replace('; try again shortly; caused by', '');
    return { name, status: error instanceof Caution ? 'warning' : 'failed', detail, advice: check.advice(detail) };
  }
}
