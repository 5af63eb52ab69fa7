import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { createMcpServer, MAX_MESSAGE_BYTES } from '../../clients/mcp/server.js';
import { withFileContext } from '../contexts.js';
import { fileEnvironment, type SettingsFlags } from '../environment.js';
import { EXIT, type ExitCode } from '../exit-codes.js';
import { explain, say, warn } from '../terminal.js';

/** Serves until the client closes standard input, which is how MCP asks a server to stop. */
export function mcp(flags: SettingsFlags, signal: AbortSignal): Promise<ExitCode> {
  return withFileContext(fileEnvironment(flags), signal, async (ctx) => {
    const server = createMcpServer(ctx, 'stdio');
    server.server.onerror = (error) => warn(explain(error));
    const ended = new Promise<ExitCode>((resolve) => {
      process.stdin.once('end', () => resolve(EXIT.ok));
      signal.addEventListener('abort', () => resolve(EXIT.ok));
      // The SDK closes the connection itself when a message is too long.
      server.server.onclose = () => resolve(EXIT.failed);
    });
    if (process.stdin.isTTY) say('This command is for an MCP client to start. Ctrl-D ends it.');
    await server.connect(new StdioServerTransport(process.stdin, process.stdout, { maxBufferSize: MAX_MESSAGE_BYTES }));
    const code = await ended;
    await server.close();
    return code;
  });
}
