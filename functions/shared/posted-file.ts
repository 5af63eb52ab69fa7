import { randomUUID } from 'node:crypto';
import { ServiceError } from '../../lib/errors.js';
import type { Call } from '../../lib/hosts/http-function.js';
import { parseParameters, readParameters, type RawParameters } from '../../lib/http/parameters.js';
import { uploadSchema } from '../../lib/http/schemas.js';
import type { LocalFile } from '../../lib/files/local-file.js';
import { withIntake } from '../../lib/files/receive-file.js';

export interface Posted {
  raw: RawParameters;
  hasFile: boolean;
  /** Throws if the request held no file. */
  file(): LocalFile;
  /** To use when the caller names none: a large file is already stored under it. */
  generatedRequestId: string;
  onAdopted(this: void, name: string): void;
}

export function noFile(): ServiceError {
  return new ServiceError('invalid_file', 'No file provided in request');
}

/** Reads a request that may carry one file, in any order of parts. The file is gone afterwards unless it was kept. */
export function withPostedFile(call: Call, work: (posted: Posted) => Promise<Response>): Promise<Response> {
  return withIntake(call.ctx, async (intake) => {
    const generatedRequestId = randomUUID();
    let received: LocalFile | undefined;
    const raw = await readParameters(call, {
      maxBytes: call.ctx.config.maxFileBytes,
      async onFile(part, soFar) {
        if (received) throw new ServiceError('invalid_file', 'Invalid file: send one file in each request');
        received = await intake.receive(part, parseParameters(uploadSchema, soFar).requestId ?? generatedRequestId);
      },
    });
    const file = (): LocalFile => {
      if (!received) throw noFile();
      return received;
    };
    return work({ raw, hasFile: received !== undefined, file, generatedRequestId, onAdopted: intake.keep });
  });
}
