import { randomUUID } from 'node:crypto';
import { serviceKey, type StateStore } from '../records/state-store.js';
import type { JobQueue, LeasedJob } from './job-queue.js';

const KEY = serviceKey('job-queue');

/** For local storage: a sorted set scored by when each message becomes visible, so waiting jobs survive a restart. */
export class StateJobQueue implements JobQueue {
  constructor(private readonly state: StateStore) {}

  send(jobId: string, delayMs: number): Promise<void> {
    return this.state.setScore(KEY, `${jobId} ${randomUUID()}`, Date.now() + delayMs);
  }

  async receive(leaseMs: number): Promise<LeasedJob | undefined> {
    const [message] = await this.state.membersUpTo(KEY, Date.now(), 1);
    if (message === undefined) return undefined;
    const renew = (): Promise<void> => this.state.setScore(KEY, message, Date.now() + leaseMs);
    await renew();
    return { jobId: message.split(' ')[0]!, renew, finish: () => this.state.removeMember(KEY, message) };
  }

  length(): Promise<number> {
    return this.state.countFrom(KEY, 0);
  }
}
