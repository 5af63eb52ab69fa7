import { Scheduler } from '../../async/scheduler.js';
import { ServiceError } from '../../errors.js';
import { DocumentLanes, type LaneSettings } from './document-lanes.js';
import type { DocumentJob } from './protocol.js';
import { type WarmSettings, WarmWorkers } from './warm-workers.js';
import type { JobControl, PieceTaker } from './worker-process.js';

type Kind = Pick<WarmSettings, 'reusableShare' | 'holdsModels'>;

export interface PoolSettings extends Omit<WarmSettings, keyof Kind>, LaneSettings {
  /** The module that converts documents. Like every worker's script, it calls `serveJobs`. */
  script: URL;
  /** The module that does the pieces which a document hands out. */
  pieceScript: URL;
}

/** Runs work that takes a few seconds and needs no earlier work's state, by turns between contexts. */
export interface PieceRunner {
  /** How many pieces run at once, and so how many it is worth having under way. */
  readonly size: number;
  run<Output>(script: URL, input: unknown, control: JobControl): Promise<Output>;
}

/** Memory is seldom handed back, and what one document leaves behind must not count against the next. */
const FOR_DOCUMENTS: Kind = { reusableShare: 0.4, holdsModels: false };
/** Most of what these workers hold is models, which the next piece needs as well. */
const FOR_PIECES: Kind = { reusableShare: 0.75, holdsModels: true };

const shuttingDown = (): ServiceError => new ServiceError('busy', 'The service is shutting down; try again shortly');

/**
 * Child processes of two kinds. A document keeps its own from start to end. Its heavy part, OCR, goes a page at a time
 * to workers that hold the models, as speech does, so that contexts take turns there and a lone scan has them all.
 */
export class WorkerPool implements PieceRunner {
  readonly size: number;
  private readonly lanes: DocumentLanes;
  private readonly pieceTurns: Scheduler;
  private readonly workersByScript = new Map<string, WarmWorkers>();
  private closed = false;

  constructor(private readonly settings: PoolSettings) {
    this.size = settings.size;
    this.lanes = new DocumentLanes(settings);
    this.pieceTurns = new Scheduler({ places: settings.size });
  }

  run<Output>(script: URL, input: unknown, control: JobControl): Promise<Output> {
    return this.pieceTurns.run(control, () => this.workersFor(script, FOR_PIECES, control.signal).run(input, control));
  }

  /** Holds one place for the length of `use`, so a second attempt does not queue again. `use` may be started anew. */
  withPlace<T>(control: JobControl, use: (run: (job: DocumentJob) => Promise<T>) => Promise<T>): Promise<T> {
    const pieces = this.pieceTaker(control.owner);
    let furthest = 0;
    // A document that starts again must not be seen to go backwards.
    const onProgress = (done: number, total: number): void => {
      if (done / total < furthest) return;
      furthest = done / total;
      control.onProgress?.(done, total);
    };
    return this.lanes.run(control, (signal) =>
      use((job) =>
        this.workersFor(this.settings.script, FOR_DOCUMENTS, signal).run(
          job,
          { ...control, signal, onProgress },
          pieces,
        ),
      ),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workersByScript.values()].map((workers) => workers.close(shuttingDown())));
  }

  /** Remembers one document's finished pieces, in case it is interrupted. */
  private pieceTaker(owner: string | undefined): PieceTaker {
    const finished = new Map<string, unknown>();
    return {
      size: this.size,
      take: async ({ id, digest, input }, signal) => {
        const key = `${id} ${digest}`;
        if (!finished.has(key)) finished.set(key, await this.run(this.settings.pieceScript, input, { owner, signal }));
        return finished.get(key);
      },
    };
  }

  private workersFor(script: URL, kind: Kind, signal: AbortSignal | undefined): WarmWorkers {
    signal?.throwIfAborted();
    if (this.closed) throw shuttingDown();
    const workers = this.workersByScript.get(script.href) ?? new WarmWorkers(script, { ...this.settings, ...kind });
    this.workersByScript.set(script.href, workers);
    return workers;
  }
}
