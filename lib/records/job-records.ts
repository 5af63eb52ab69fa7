import { digest } from '../digest.js';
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
  /** Whose share the job takes while it is open. Dropped with the input. */
  contextId?: string;
  resultBlob?: string;
  error?: { code: ErrorCode; message: string };
}

export function isOver({ state }: JobRecord): boolean {
  return state !== 'queued' && state !== 'running';
}

const openKey = (contextId: string): string => serviceKey('context', digest(contextId), 'jobs');

export class JobRecords {
  constructor(
    private readonly state: StateStore,
    private readonly now: () => number,
  ) {}

  async create(job: JobRecord): Promise<void> {
    await this.state.setValue(serviceKey('job', job.id), JSON.stringify(job), job.expiresAt - this.now());
    if (job.contextId !== undefined) await this.state.setScore(openKey(job.contextId), job.id, job.expiresAt);
  }

  /** How many of a context's jobs have not ended. */
  countOpen(contextId: string): Promise<number> {
    return this.state.countFrom(openKey(contextId), this.now());
  }

  async openJobsOf(contextId: string): Promise<string[]> {
    const ids = [...(await this.state.scoresOf(openKey(contextId)))];
    const lapsed = ids.filter(([, expiresAt]) => expiresAt <= this.now());
    await Promise.all(lapsed.map(([id]) => this.state.removeMember(openKey(contextId), id)));
    return ids.map(([id]) => id);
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
      if (isOver(next)) Object.assign(next, { input: undefined, contextId: undefined });
      const nextJson = JSON.stringify(next);
      const ttlMs = Math.max(next.expiresAt - this.now(), 1);
      if (nextJson !== json && !(await this.state.swapValue(key, json, nextJson, ttlMs))) continue;
      if (isOver(next) && job.contextId !== undefined) await this.state.removeMember(openKey(job.contextId), id);
      return next;
    }
  }

  private parse(json: string | undefined): JobRecord | undefined {
    const job = json === undefined ? undefined : (JSON.parse(json) as JobRecord);
    return job && job.expiresAt > this.now() ? job : undefined;
  }
}
