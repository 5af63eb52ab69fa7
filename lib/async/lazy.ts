export interface Lazy<T> {
  (): Promise<T>;
  /** The value being made or already made, without starting it. */
  peek(): Promise<T> | undefined;
  reset(): void;
}

/** Makes a value on first use and shares it. A failure is not remembered, so the next use tries again. */
export function lazy<T>(make: () => Promise<T>): Lazy<T> {
  let current: Promise<T> | undefined;
  const get = (): Promise<T> => {
    if (current) return current;
    const attempt = (current = make());
    attempt.catch(() => {
      if (current === attempt) current = undefined;
    });
    return attempt;
  };
  return Object.assign(get, { peek: () => current, reset: () => void (current = undefined) });
}
