import { messageOf, ServiceError } from '../../errors.js';

/** Node starts its message with the code, which therefore survives when a reader rewords the failure. */
const FULL_DISK = /\b(?:ENOSPC|EDQUOT): /;

/** Unlike `isDiskFull`, this also sees through the errors that readers have wrapped it in. */
export function comesFromFullDisk(error: unknown): boolean {
  if (error instanceof ServiceError && error.code === 'storage_full') return true;
  const { cause } = (error ?? {}) as Error;
  return FULL_DISK.test(messageOf(error)) || (cause !== undefined && comesFromFullDisk(cause));
}

/** A full disk must not be reported as a fault of the file. Any other error is returned as it is. */
export function explainFullDisk(error: unknown): unknown {
  if (!comesFromFullDisk(error)) return error;
  return new ServiceError('storage_full', 'The temporary disk is full, so the file could not be converted', {
    cause: error,
  });
}
