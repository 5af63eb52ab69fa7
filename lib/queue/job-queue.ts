/** A received message stays hidden from other workers while its lease is renewed, and returns if it is not. */
export interface LeasedJob {
  jobId: string;
  renew(): Promise<void>;
  finish(): Promise<void>;
}

/** Carries job ids, each at least once. A queue that is down throws `store_unavailable`. */
export interface JobQueue {
  send(jobId: string, delayMs: number): Promise<void>;
  receive(leaseMs: number): Promise<LeasedJob | undefined>;
  length(): Promise<number>;
}
