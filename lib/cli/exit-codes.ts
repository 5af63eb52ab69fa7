export const EXIT = {
  ok: 0,
  /** An input, a store or a check failed. Other inputs were still worked on. */
  failed: 1,
  /** The command line or a setting is wrong, and nothing was done. */
  usage: 2,
} as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export class UsageError extends Error {}
