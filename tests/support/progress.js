import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createClient } from 'redis';

/** A client of its own, as Cortex has. Its server may stop first. */
export const connectRedis = ({ url }) =>
  createClient({ url })
    .on('error', () => {})
    .connect();

/** Collects progress messages, from Redis if there is one and otherwise from the embedded store's channel. */
export async function listenToProgress(redis) {
  const messages = [];
  const collect = ({ channel, message }) => messages.push({ channel, ...JSON.parse(message) });
  const on = (channel) => messages.filter((message) => message.channel === channel);
  if (!redis) {
    subscribe('cortex-file-handler:message', collect);
    return { on, close: () => unsubscribe('cortex-file-handler:message', collect) };
  }
  const client = await connectRedis(redis);
  await client.pSubscribe('requestProgress*', (message, channel) => collect({ channel, message }));
  return { on, close: () => client.destroy() };
}
