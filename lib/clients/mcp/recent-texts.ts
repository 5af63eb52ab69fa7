/** Time enough for a model to read a part and ask for the next. */
const KEEP_MS = 10 * 60_000;

/** At two bytes a character, 40 MB. */
const MAX_CHARACTERS = 20_000_000;

/** Keeps long results in memory for a while, so that a scan is not read again for each of its parts. */
export class RecentTexts<Result extends { text: { length: number } }> {
  /** The least recently used comes first. */
  private readonly entries = new Map<string, { result: Result; expiry: NodeJS.Timeout }>();
  private characters = 0;

  get(key: string): Result | undefined {
    return this.entries.get(key)?.result;
  }

  keep(key: string, result: Result): void {
    this.forget(key);
    if (result.text.length > MAX_CHARACTERS) return;
    this.entries.set(key, { result, expiry: setTimeout(() => this.forget(key), KEEP_MS).unref() });
    this.characters += result.text.length;
    for (const oldest of this.entries.keys()) if (this.characters > MAX_CHARACTERS) this.forget(oldest);
  }

  private forget(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    clearTimeout(entry.expiry);
    this.characters -= entry.result.text.length;
    this.entries.delete(key);
  }
}
