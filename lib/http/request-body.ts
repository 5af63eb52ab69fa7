import { collectBytes, limitBytes, tooLarge, withIdleLimit, type Bytes } from '../async/byte-streams.js';
import { ignore } from '../async/deadline.js';
import { messageOf, ServiceError } from '../errors.js';
import { TIMEOUTS } from '../limits.js';

/** Long enough for a caller that is still sending to see an early refusal, instead of a reset connection. */
export const DISCARD_MS = 5000;

/** A request's body, read at most once. It is never cancelled: under Azure that would close the reply's socket too. */
export class RequestBody {
  private readonly reader?: ReadableStreamDefaultReader<Uint8Array>;
  private ended: boolean;

  constructor(
    private readonly stream: ReadableStream<Uint8Array> | null,
    private readonly headers: Headers,
  ) {
    this.reader = stream && !stream.locked ? stream.getReader() : undefined;
    this.ended = !this.reader;
  }

  get isPresent(): boolean {
    return this.stream !== null;
  }

  /** A declared length over the limit is refused before a byte is read. */
  read(maxBytes: number, subject = 'The request body'): Bytes {
    if (Number(this.headers.get('content-length')) > maxBytes) throw tooLarge(subject, maxBytes);
    const silence = (): Error =>
      new ServiceError('invalid_body', `The request sent nothing for ${TIMEOUTS.idleMs / 1000} s`);
    return limitBytes(withIdleLimit(this.chunks(), TIMEOUTS.idleMs, silence), maxBytes, subject);
  }

  async text(maxBytes: number): Promise<string> {
    return new TextDecoder().decode(await collectBytes(this.read(maxBytes)));
  }

  discardRest(): void {
    if (this.ended) return;
    const until = performance.now() + DISCARD_MS;
    const discard = async (): Promise<void> => {
      while (performance.now() < until && !(await this.reader?.read())?.done);
    };
    discard().catch(ignore);
  }

  private async *chunks(): Bytes {
    try {
      for (let next = await this.reader?.read(); next && !next.done; next = await this.reader?.read()) yield next.value;
      this.ended = true;
    } catch (cause) {
      throw new ServiceError('invalid_body', `The request body was cut short: ${messageOf(cause)}`, { cause });
    }
  }
}
