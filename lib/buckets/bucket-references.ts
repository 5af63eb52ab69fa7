import { isJsonObject } from '../http/parameters.js';

export type JsonObject = Record<string, unknown>;

/** A whole bucket's text, or with `name`, one file of it as a content part. */
export interface Reference {
  bucketId: string;
  name?: string;
}

/** Gives the text that stands for the reference until it is filled in. */
type Mark = (reference: Reference) => string;

const INLINE_REFERENCE = /\{\s*"bucket_id"\s*:\s*("(?:[^"\\\n]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){0,2000}")\s*\}/g;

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

function markInline(text: string, mark: Mark): string {
  let lastEnd = 0;
  return text.replace(INLINE_REFERENCE, (whole, id: string, index: number) => {
    // A fence only opens at the start of a line.
    const lineBreak = index > lastEnd && text[index - 1] !== '\n' ? '\n' : '';
    lastEnd = index + whole.length;
    return lineBreak + mark({ bucketId: JSON.parse(id.replace(/\p{Cc}/gu, '')) as string });
  });
}

function markPart(part: unknown, inline: boolean, mark: Mark): unknown {
  if (!isJsonObject(part)) return part;
  const { type, bucket_id: bucketId, name, text } = part;
  if (type != null || typeof bucketId !== 'string')
    return inline && typeof text === 'string' ? { ...part, text: markInline(text, mark) } : part;
  if (typeof text === 'string' && text) return { type: 'text', text };
  return typeof name === 'string' && name ? mark({ bucketId, name }) : { type: 'text', text: mark({ bucketId }) };
}

function markContent(content: unknown, inline: boolean, mark: Mark): unknown {
  if (typeof content === 'string') return inline ? markInline(content, mark) : content;
  return Array.isArray(content) ? content.map((part) => markPart(part, inline, mark)) : content;
}

/** Replaces each bucket reference in a chat request by its mark, in order and in place. Everything else stays as it was. */
export function markReferences(request: JsonObject, mark: Mark): void {
  const messages = Array.isArray(request.messages) ? request.messages.filter(isJsonObject) : [];
  const inline = [request, ...messages].map(takeBucketTool).includes(true);
  for (const message of messages)
    if ('content' in message) message.content = markContent(message.content, inline, mark);
  if ('prompt' in request) request.prompt = markContent(request.prompt, inline, mark);
}
