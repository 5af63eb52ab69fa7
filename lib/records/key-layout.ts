import { lazy } from '../async/lazy.js';
import { PER_CONTEXT_PREFIX, type KeySettings } from './record-keys.js';
import type { StateStore } from './state-store.js';

type Layout = NonNullable<KeySettings['keyLayout']>;

/** With 2,000 keys to a step, the first look covers 400,000 keys in well under a second. */
const FIRST_LOOK_STEPS = 200;

/**
 * Where new scoped records go. Unless a setting says, that is `per-context` once Redis is seen to hold such records,
 * as it does under a Cortex that reads them itself, and `flat` until then.
 */
export class KeyLayout {
  private cursor?: string;

  private readonly firstLook = lazy(async () => {
    for (let step = 0; step < FIRST_LOOK_STEPS; step++) {
      await this.lookAgain();
      if (this.known || !this.cursor) return;
    }
  });

  constructor(
    private readonly state: StateStore,
    private known?: Layout,
  ) {}

  async current(): Promise<Layout> {
    if (!this.known) await this.firstLook();
    return this.known ?? 'flat';
  }

  /** Cortex may write its first record after we have started, so each new record takes the search one step further. */
  async lookAgain(): Promise<void> {
    if (this.known) return;
    const { keys, cursor } = await this.state.scanKeys(PER_CONTEXT_PREFIX, this.cursor);
    this.cursor = cursor;
    if (keys.length > 0) this.notePerContextRecord();
  }

  notePerContextRecord(): void {
    this.known ??= 'per-context';
  }
}
