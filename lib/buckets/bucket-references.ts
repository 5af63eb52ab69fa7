import { isJsonObject } from '../http/parameters.js';

export type JsonObject = Record<string, unknown>;
type Fill = (bucketId: string) => Promise<string>;

const INLINE_REFERENCE = /\{\s*"bucket_id"\s*:\s*("(?:[^"\\\n]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\s*\}/g;

function isBucketTool(call: unknown): boolean {
  return isJsonObject(call) && (isJsonObject(call.function) ? call.function.name : call.name) === 'bucket_tool';
}

/** Takes out the marker of the older form, which no model knows, and says whether it was there. */
function takeBucketTool(holder: JsonObject): boolean {
  const calls: unknown[] = Array.isArray(holder.tool_calls) ? holder.tool_calls : [];
  const others = calls.filter((call) => !isBucketTool(call));
  if (others.length === calls.length) return false;
  if (others.length > 0) holder.tool_calls = others;
  else delete holder.tool_calls;
  return true;
}

/** One pass, so that a reference inside a bucket's own text stays text. */
async function fillInline(text: string, fill: Fill): Promise<string> {
  let filled = '';
  let end = 0;
  for (const match of text.matchAll(INLINE_REFERENCE)) {
    const before = text.slice(end, match.index);
    // A fence only opens at the start of a line.
    filled += before + (/[^\n]$/.test(before) ? '\n' : '');
    filled += await fill(JSON.parse(match[1]!.replace(/\p{Cc}/gu, '')) as string);
    end = match.index + match[0].length;
  }
  return filled + text.slice(end);
}

async function fillContent(content: unknown, inline: boolean, fill: Fill): Promise<unknown> {
  if (typeof content === 'string') return inline ? fillInline(content, fill) : content;
  if (!Array.isArray(content)) return content;
  const parts: unknown[] = [];
  for (const part of content as unknown[]) {
    if (isJsonObject(part) && typeof part.bucket_id === 'string')
      parts.push({ type: 'text', text: await fill(part.bucket_id) });
    else if (isJsonObject(part) && typeof part.text === 'string')
      parts.push({ ...part, text: await fillContent(part.text, inline, fill) });
    else parts.push(part);
  }
  return parts;
}

/** Replaces each bucket reference in a chat request, in order and in place. Everything else stays as it was. */
export async function fillReferences(request: JsonObject, fill: Fill): Promise<void> {
  const messages = Array.isArray(request.messages) ? request.messages.filter(isJsonObject) : [];
  const inline = [request, ...messages].map(takeBucketTool).includes(true);
  for (const message of messages)
    if ('content' in message) message.content = await fillContent(message.content, inline, fill);
  if ('prompt' in request) request.prompt = await fillContent(request.prompt, inline, fill);
}
