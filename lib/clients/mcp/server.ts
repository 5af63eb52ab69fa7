import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { z } from 'zod';
import { ignore } from '../../async/deadline.js';
import { toServiceError } from '../../errors.js';
import { logFailure } from '../../hosts/invoker.js';
import type { Context } from '../../operations/context.js';
import { Progress } from '../../records/progress.js';
import { version } from '../../version.js';
import { convertToMarkdown, toolOptions } from './convert-tool.js';
import { openUrl, openUrlOrPath } from './open-source.js';

/** A message is parsed whole on the main thread. This is room for a file of 12 MB as a data URI. */
export const MAX_MESSAGE_BYTES = 16 * 2 ** 20;

const DESCRIPTION =
  'Reads a file or a web page as Markdown: PDF, Word, slides, spreadsheets, mail, e-books, archives, HTML, ' +
  'scans and photos (by OCR), and recordings (as a transcript). A long text comes a part at a time, and each part says ' +
  'how to get the next. Warnings name anything that was left out or is in doubt.';

const SOURCES = {
  http: { open: openUrl, description: 'An http, https or data URI.' },
  stdio: { open: openUrlOrPath, description: 'An absolute path, or a file, http, https or data URI.' },
};

export function createMcpServer(ctx: Context, transport: keyof typeof SOURCES): McpServer {
  const { open, description } = SOURCES[transport];
  const server = new McpServer({ name: 'cortex-file-handler', title: 'Cortex File Handler', version });
  server.registerTool(
    'convert_to_markdown',
    {
      title: 'Convert to Markdown',
      description: DESCRIPTION,
      inputSchema: { uri: z.string().min(1).describe(description), ...toolOptions.shape },
      annotations: { readOnlyHint: true, openWorldHint: true },
    },
    async (input, { signal, sendNotification, _meta: { progressToken } = {} }) => {
      // Clients wait longer for a call that reports progress.
      const progress = new Progress(ctx.state, undefined, (fraction) => {
        if (progressToken === undefined) return;
        const params = { progressToken, progress: fraction, total: 1 };
        sendNotification({ method: 'notifications/progress', params }).catch(ignore);
      });
      try {
        const own = { ...ctx, signal: AbortSignal.any([ctx.signal, signal]) };
        const texts = await convertToMarkdown(own, open, input, progress);
        return { content: texts.map((text) => ({ type: 'text', text })) };
      } catch (thrown) {
        // Left to the SDK, the message of an unexpected error would reach the caller.
        const error = toServiceError(thrown);
        if (!signal.aborted) logFailure(ctx, error);
        return { isError: true, content: [{ type: 'text', text: `${error.message} (${error.code})` }] };
      }
    },
  );
  return server;
}
