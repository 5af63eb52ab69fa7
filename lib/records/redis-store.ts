import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import type { RedisSettings } from '../settings/store-settings.js';
import { connectToRedis, type RedisConnection } from './redis-connection.js';
import { serviceKey, type StateStore } from './state-store.js';

// Records are merged in JavaScript and swapped whole: Lua's JSON would turn Cortex's empty arrays into objects.
// An empty argument stands for "not there".
// A full Redis refuses a script's first write unless that write removes something, and then lets the script finish.
// So each script begins its writes with a removal, if need be of the empty field, which is never there.
const SWAP_FIELD = `
if (redis.call('HGET', KEYS[1], ARGV[1]) or '') ~= ARGV[2] then return 0 end
redis.call('HDEL', KEYS[1], '')
if ARGV[3] == '' then redis.call('HDEL', KEYS[1], ARGV[1]) else redis.call('HSET', KEYS[1], ARGV[1], ARGV[3]) end
return 1`;

const MOVE_FIELD = `
local value = redis.call('HGET', KEYS[1], ARGV[1])
if value then redis.call('HDEL', KEYS[1], '') end
if value and redis.call('HSETNX', KEYS[1], ARGV[2], value) == 1 then redis.call('HDEL', KEYS[1], ARGV[1]) end
return redis.call('HGET', KEYS[1], ARGV[2])`;

const SWAP_VALUE = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
redis.call('DEL', KEYS[1])
if ARGV[2] ~= '' then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

const SET_SCORE = `
redis.call('ZREM', KEYS[1], ARGV[2])
return redis.call('ZADD', KEYS[1], ARGV[1], ARGV[2])`;

/** Keys or fields looked at in one step of a walk: Redis answers nobody else for about a millisecond. */
const SCAN_COUNT = 2000;
const RETRY_PAUSE_MS = 500;

export class RedisStore implements StateStore {
  constructor(
    private readonly settings: RedisSettings,
    private readonly connection: RedisConnection = connectToRedis(settings),
  ) {}

  async readFields(key: string, fields: string[]): Promise<(string | undefined)[]> {
    return (await this.send<(string | null)[]>('HMGET', key, ...fields)).map((value) => value ?? undefined);
  }

  async swapField(key: string, field: string, expected = '', next = ''): Promise<boolean> {
    return (await this.send('EVAL', SWAP_FIELD, 1, key, field, expected, next)) === 1;
  }

  async moveField(key: string, from: string, to: string): Promise<string | undefined> {
    return (await this.send<string | null>('EVAL', MOVE_FIELD, 1, key, from, to)) ?? undefined;
  }

  async fieldsOf(key: string): Promise<string[]> {
    const fields = new Set<string>();
    let cursor = '0';
    do {
      const [next, pairs] = await this.send<[string, string[]]>('HSCAN', key, cursor, 'COUNT', SCAN_COUNT);
      for (let index = 0; index < pairs.length; index += 2) fields.add(pairs[index]!);
      cursor = next;
    } while (cursor !== '0');
    return [...fields];
  }

  async scanKeys(prefix: string, cursor = '0'): Promise<{ keys: string[]; cursor?: string }> {
    const [next, keys] = await this.send<[string, string[]]>(
      'SCAN',
      cursor,
      'MATCH',
      `${prefix}*`,
      'COUNT',
      SCAN_COUNT,
    );
    return { keys, cursor: next === '0' ? undefined : next };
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
    await this.send('EVAL', SET_SCORE, 1, key, score, member);
  }

  async removeMember(key: string, member: string): Promise<void> {
    await this.send('ZREM', key, member);
  }

  removeSet(key: string): Promise<void> {
    return this.deleteValue(key);
  }

  membersUpTo(key: string, maxScore: number, count: number): Promise<string[]> {
    return this.send('ZRANGEBYSCORE', key, '-inf', maxScore, 'LIMIT', 0, count);
  }

  countFrom(key: string, minScore: number): Promise<number> {
    return this.send('ZCOUNT', key, minScore, '+inf');
  }

  async scoresOf(key: string): Promise<Map<string, number>> {
    const pairs = await this.send<string[]>('ZRANGE', key, 0, -1, 'WITHSCORES');
    const scores = new Map<string, number>();
    for (let index = 0; index < pairs.length; index += 2) scores.set(pairs[index]!, Number(pairs[index + 1]));
    return scores;
  }

  async publish(channel: string, message: string): Promise<void> {
    await this.send('PUBLISH', channel, message);
  }

  async ping(): Promise<void> {
    await this.send('PING');
  }

  mustHaveRoom(): Promise<void> {
    return this.setValue(serviceKey('room'), '1', 1000);
  }

  patient(signal: AbortSignal): StateStore {
    const send = async (command: string[]): Promise<unknown> => {
      for (const until = performance.now() + TIMEOUTS.redisFailoverMs; ; await sleep(RETRY_PAUSE_MS)) {
        try {
          return await this.connection.send(command);
        } catch (error) {
          // Progress that is sent late would arrive after newer progress.
          const mayWait = command[0] !== 'PUBLISH' && !signal.aborted && performance.now() < until;
          if (!mayWait || !hasCode(error, 'store_unavailable') || this.connection.isClosed()) throw error;
        }
      }
    };
    return new RedisStore(this.settings, { ...this.connection, send });
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private send<T = unknown>(...command: (string | number)[]): Promise<T> {
    return this.connection.send(command.map(String)) as Promise<T>;
  }
}
