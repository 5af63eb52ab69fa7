import { messageOf } from './errors.js';

export const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
type WrittenLevel = Exclude<LogLevel, 'silent'>;

export type LogSink = (level: WrittenLevel, line: string) => void;
export type Logger = Record<WrittenLevel, (message: string, fields?: Record<string, unknown>) => void>;

let unwritten = '';

function flush(): void {
  process.off('exit', flush);
  process.stdout.write(unwritten);
  unwritten = '';
}

/** One write for each turn of the event loop: under load, a write for each line costs as much as a Redis call. */
export const standardOutputSink: LogSink = (_level, line) => {
  if (!unwritten) {
    process.on('exit', flush);
    setImmediate(flush);
  }
  unwritten += `${line}\n`;
};

/** Libraries quote URLs and connection strings in their errors; signatures and passwords travel in those. */
export function scrub(text: string): string {
  return text
    .replace(/(:\/\/)[^\s/@]+@/g, '$1[hidden]@')
    .replace(/(:\/\/[^\s?]*)\?[^\s"']+/g, '$1?[hidden]')
    .replace(/\b(sig|code|password|AccountKey|SharedAccessSignature)=[^\s&;,"']+/gi, '$1=[hidden]')
    .replace(/:ctx:\S+/g, ':ctx:[hidden]');
}

/** An error and its causes as text. Never the object itself: SDK errors carry whole requests. */
export function describeError(error: unknown, withStack = false): string {
  const { stack, cause } = (error ?? {}) as { stack?: string; cause?: unknown };
  const own = withStack && stack ? stack : messageOf(error);
  return cause === undefined ? own : `${own}; caused by: ${describeError(cause)}`;
}

/** Writes one JSON object a line, so that users' text cannot forge an entry. */
export function createLogger(sink: LogSink, threshold: LogLevel, base: Record<string, unknown> = {}): Logger {
  const writer = (level: WrittenLevel): Logger['info'] => {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(threshold)) return () => undefined;
    return (message, fields) => {
      const entry: Record<string, unknown> = { time: new Date().toISOString(), level, message, ...base, ...fields };
      for (const [key, value] of Object.entries(entry)) if (typeof value === 'string') entry[key] = scrub(value);
      sink(level, JSON.stringify(entry));
    };
  };
  return { info: writer('info'), warn: writer('warn'), error: writer('error') };
}
