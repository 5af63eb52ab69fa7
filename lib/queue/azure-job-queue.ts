import type { QueueClient } from '@azure/storage-queue';
import { answerWithin } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import { ServiceError } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import { statusOf, type AzureClients } from '../storage/azure-clients.js';
import type { JobQueue, LeasedJob } from './job-queue.js';

/** The queue trigger and the templates in `infra/` use the same name. */
export const JOB_QUEUE_NAME = 'file-handler-jobs';

const toSeconds = (ms: number): number => Math.ceil(ms / 1000);

/** A Storage Queue. Messages are in base64, which is what the Functions host expects. */
export class AzureJobQueue implements JobQueue {
  private readonly client = lazy(() => this.clients.queue(JOB_QUEUE_NAME));

  constructor(private readonly clients: AzureClients) {}

  async send(jobId: string, delayMs: number): Promise<void> {
    const text = Buffer.from(jobId).toString('base64');
    await this.call((queue, abortSignal) =>
      queue.sendMessage(text, { visibilityTimeout: toSeconds(delayMs), abortSignal }),
    );
  }

  async receive(leaseMs: number): Promise<LeasedJob | undefined> {
    const visibilityTimeout = toSeconds(leaseMs);
    const received = await this.call((queue, abortSignal) => queue.receiveMessages({ visibilityTimeout, abortSignal }));
    const [message] = received.receivedMessageItems;
    if (!message) return undefined;
    const { messageId, messageText } = message;
    let receipt = message.popReceipt;
    return {
      jobId: Buffer.from(messageText, 'base64').toString(),
      renew: async () => {
        const renewed = await this.call((queue, abortSignal) =>
          queue.updateMessage(messageId, receipt, messageText, visibilityTimeout, { abortSignal }),
        );
        receipt = renewed.popReceipt ?? receipt;
      },
      finish: async () => {
        await this.call((queue, abortSignal) => queue.deleteMessage(messageId, receipt, { abortSignal }));
      },
    };
  }

  async length(): Promise<number> {
    return (
      (await this.call((queue, abortSignal) => queue.getProperties({ abortSignal }))).approximateMessagesCount ?? 0
    );
  }

  /** Creates the queue if it is missing. */
  private async call<T>(work: (queue: QueueClient, signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const attempt = async (queue: QueueClient): Promise<T> => {
      try {
        return await work(queue, controller.signal);
      } catch (error) {
        if (statusOf(error) !== 404) throw error;
        await queue.createIfNotExists({ abortSignal: controller.signal });
        return work(queue, controller.signal);
      }
    };
    try {
      return await answerWithin(TIMEOUTS.primaryMs, attempt(await this.client()), () => controller.abort());
    } catch (cause) {
      throw new ServiceError('store_unavailable', 'The job queue is not available; try again shortly', { cause });
    }
  }
}
