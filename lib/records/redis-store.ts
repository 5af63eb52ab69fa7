import { isIP } from 'node:net';
import { ignore, withDeadline } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import { ServiceError } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import type { RedisSettings } from '../settings/store-settings.js';
import type { StateStore } from './state-store.js';

// Records are merged in JavaScript and swapped whole: Lua's JSON would turn Cortex's empty arrays into objects.
// An empty argument stands for "not there".
const SWAP_FIELD = `
if (redis.call('HGET', KEYS[1], ARGV[1]) or '') ~= ARGV[2] then return 0 end
if ARGV[3] == '' then redis.call('HDEL', KEYS[1], ARGV[1]) else redis.call('HSET', KEYS[1], ARGV[1], ARGV[3]) end
return 1`;

const MOVE_FIELD = `
local value = redis.call('HGET', KEYS[1], ARGV[1])
if value and redis.call('HSETNX', KEYS[1], ARGV[2], value) == 1 then redis.call('HDEL', KEYS[1], ARGV[1]) end
return redis.call('HGET', KEYS[1], ARGV[2])`;

const SWAP_VALUE = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

interface Connection {
  send(command: string[]): Promise<unknown>;
  isOpen(): boolean;
  destroy(): void;
}

async function connect({ host, port, tls, username, password, database }: RedisSettings): Promise<Connection> {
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

/** A connection that fails or goes silent is thrown away, and the next call opens another. */
export class RedisStore implements StateStore {
  private readonly connection = lazy(() => connect(this.settings));
  private closed = false;

  constructor(private readonly settings: RedisSettings) {}

  async readFields(key: string, fields: string[]): Promise<(string | undefined)[]> {
    return (await this.send<(string | null)[]>('HMGET', key, ...fields)).map((value) => value ?? undefined);
  }

  async swapField(key: string, field: string, expected = '', next = ''): Promise<boolean> {
    return (await this.send('EVAL', SWAP_FIELD, 1, key, field, expected, next)) === 1;
  }

  async moveField(key: string, from: string, to: string): Promise<string | undefined> {
    return (await this.send<string | null>('EVAL', MOVE_FIELD, 1, key, from, to)) ?? undefined;
  }

  async getValue(key: string): Promise<string | undefined> {
    return (await this.send<string | null>('GET', key)) ?? undefined;
  }

  async setValue(key: string, value: string, ttlMs: number): Promise<void> {
    await this.send('SET', key, value, 'PX', Math.ceil(ttlMs));
  }

  async deleteValue(key: string): Promise<void> {
    await this.send('DEL', key);
  }

  async swapValue(key: string, expected = '', next = '', ttlMs: number): Promise<boolean> {
    return (await this.send('EVAL', SWAP_VALUE, 1, key, expected, next, Math.ceil(ttlMs))) === 1;
  }

  async setScore(key: string, member: string, score: number): Promise<void> {
    await this.send('ZADD', key, score, member);
  }

  async removeMember(key: string, member: string): Promise<void> {
    await this.send('ZREM', key, member);
  }

  membersUpTo(key: string, maxScore: number, count: number): Promise<string[]> {
    return this.send('ZRANGEBYSCORE', key, '-inf', maxScore, 'LIMIT', 0, count);
  }

  countFrom(key: string, minScore: number): Promise<number> {
    return this.send('ZCOUNT', key, minScore, '+inf');
  }

  async publish(channel: string, message: string): Promise<void> {
    await this.send('PUBLISH', channel, message);
  }

  async ping(): Promise<void> {
    await this.send('PING');
  }

  async close(): Promise<void> {
    const connection = await this.connection.peek()?.catch(ignore);
    // Replies come in order, so this one means that writes nobody waited for are done too.
    if (connection?.isOpen()) await this.ping().catch(ignore);
    this.closed = true;
    (await this.connection.peek()?.catch(ignore))?.destroy();
  }

  private async send<T = unknown>(...command: (string | number)[]): Promise<T> {
    try {
      const connection = await this.openConnection();
      const giveUp = (): Error => {
        setImmediate(() => connection.destroy());
        return new Error('no answer in time');
      };
      return (await withDeadline(connection.send(command.map(String)), TIMEOUTS.redisMs, giveUp)) as T;
    } catch (cause) {
      throw new ServiceError('store_unavailable', 'Redis is not available; try again shortly', { cause });
    }
  }

  private async openConnection(): Promise<Connection> {
    if (this.closed) throw new Error('the service is shutting down');
    const pending = this.connection();
    const connection = await pending;
    if (connection.isOpen()) return connection;
    connection.destroy();
    if (this.connection.peek() === pending) this.connection.reset();
    return this.connection();
  }
}
