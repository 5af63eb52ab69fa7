import type { ErrorCode } from '../errors.js';
import { serviceKey, type StateStore } from './state-store.js';

export interface JobRecord {
  id: string;
  operation: string;
  state: 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';
  progress: number;
  attempts: number;
  createdAt: number;
  expiresAt: number;
  /** Dropped when the job ends, as it may hold a password or a signed link. */
  input?: unknown;
  resultBlob?: string;
  error?: { code: ErrorCode; message: string };
}

export function isOver({ state }: JobRecord): boolean {
  return state !== 'queued' && state !== 'running';
}

export class JobRecords {
  constructor(
    private readonly state: StateStore,
    private readonly now: () => number,
  ) {}

  create(job: JobRecord): Promise<void> {
    return this.state.setValue(serviceKey('job', job.id), JSON.stringify(job), job.expiresAt - this.now());
  }

  async get(id: string): Promise<JobRecord | undefined> {
    return this.parse(await this.state.getValue(serviceKey('job', id)));
  }

  /** Changes a job that has not ended, and returns it as it then is. A job that has ended never changes again. */
  async advance(id: string, change: Partial<JobRecord>): Promise<JobRecord | undefined> {
    const key = serviceKey('job', id);
    for (;;) {
      const json = await this.state.getValue(key);
      const job = this.parse(json);
      if (!job || isOver(job)) return job;
      const next = { ...job, ...change, progress: Math.max(job.progress, change.progress ?? 0) };
      if (isOver(next)) delete next.input;
      const nextJson = JSON.stringify(next);
      const ttlMs = Math.max(next.expiresAt - this.now(), 1);
      if (nextJson === json || (await this.state.swapValue(key, json, nextJson, ttlMs))) return next;
    }
  }

  private parse(json: string | undefined): JobRecord | undefined {
    const job = json === undefined ? undefined : (JSON.parse(json) as JobRecord);
    return job && job.expiresAt > this.now() ? job : undefined;
  }
}
