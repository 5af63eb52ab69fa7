import type { Context } from '../context.js';
import { fetchRemote, type FetchRequest } from '../fetch-remote.js';
import { toMarkdown, type MarkdownRequest } from '../markdown.js';
import { processUri, type ProcessRequest } from '../process.js';

/** Work that a caller may wait for or leave to a job. Plain data, so that it can be stored. */
export type Task =
  | { operation: 'process'; input: ProcessRequest }
  | { operation: 'fetch'; input: FetchRequest }
  | { operation: 'markdown'; input: MarkdownRequest };

export interface TaskOutcome {
  /** The body of the direct call's reply. */
  result: unknown;
  reader?: string;
  warnings?: string[];
}

export async function runTask(ctx: Context, task: Task): Promise<TaskOutcome> {
  switch (task.operation) {
    case 'process':
      return processUri(ctx, task.input);
    case 'fetch':
      return { result: await fetchRemote(ctx, task.input) };
    case 'markdown':
      return { result: await toMarkdown(ctx, task.input) };
  }
}
