import { isIP } from 'node:net';
import { answerWithin, ignore } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import { messageOf, ServiceError } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import type { RedisSettings } from '../settings/store-settings.js';

export interface RedisConnection {
  /** Fails with `store_unavailable`, or with `storage_full` when Redis has no memory for the command. */
  send(this: void, command: string[]): Promise<unknown>;
  isClosed(this: void): boolean;
  close(this: void): Promise<void>;
}

interface Client {
  send(command: string[]): Promise<unknown>;
  isOpen(): boolean;
  destroy(): void;
}

async function connect({ host, port, tls, username, password, database }: RedisSettings): Promise<Client> {
  const { createClient } = await import('redis');
  const socket = { host, port, reconnectStrategy: false as const, connectTimeout: TIMEOUTS.redisMs };
  const client = createClient({
    socket: tls ? { ...socket, tls, servername: isIP(host) ? undefined : host } : socket,
    username,
    password,
    database,
    RESP: 2,
    // Azure closes a connection that is idle for ten minutes.
    pingInterval: 60_000,
    commandOptions: { timeout: undefined },
  });
  // A failure reaches each caller through its own command.
  const ready = client.on('error', ignore).connect();
  ready.catch(ignore);
  return {
    send: (command) => ready.then(() => client.sendCommand(command)),
    isOpen: () => client.isOpen,
    destroy() {
      try {
        client.destroy();
      } catch {
        // It was already closed, but only this call stops its ping timer.
      }
    },
  };
}

function explain(cause: unknown): ServiceError {
  return /\bOOM\b/.test(messageOf(cause))
    ? new ServiceError(
        'storage_full',
        'Redis is full, so nothing new can be stored; delete files or give it more memory',
        { cause },
      )
    : new ServiceError('store_unavailable', 'Redis is not available; try again shortly', { cause });
}

/** Connects on first use. A client that fails or goes silent is thrown away, and the next command opens another. */
export function connectToRedis(settings: RedisSettings): RedisConnection {
  const current = lazy(() => connect(settings));
  let isClosed = false;

  async function openClient(): Promise<Client> {
    if (isClosed) throw new Error('the service is shutting down');
    const pending = current();
    const client = await pending;
    if (client.isOpen()) return client;
    client.destroy();
    if (current.peek() === pending) current.reset();
    return current();
  }

  async function send(command: string[]): Promise<unknown> {
    try {
      const client = await openClient();
      return await answerWithin(TIMEOUTS.redisMs, client.send(command), () => setImmediate(() => client.destroy()));
    } catch (cause) {
      // After a failover the old primary is a replica, and only a new connection reaches the new one.
      if (/\bREADONLY\b/.test(messageOf(cause))) (await current.peek())?.destroy();
      throw explain(cause);
    }
  }

  async function close(): Promise<void> {
    const client = await current.peek()?.catch(ignore);
    // Replies come in order, so this one means that writes nobody waited for are done too.
    if (client?.isOpen()) await send(['PING']).catch(ignore);
    isClosed = true;
    (await current.peek()?.catch(ignore))?.destroy();
  }

  return { send, close, isClosed: () => isClosed };
}
