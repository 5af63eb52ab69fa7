// Under ES modules on Node 20 and 22, only `app` can be imported from this library as a value.
import { app, type HttpRequest, type HttpResponseInit, type InvocationContext } from '@azure/functions';
import { lazy } from '../async/lazy.js';
import { loadServerConfig } from '../config.js';
import { ServiceError, toServiceError } from '../errors.js';
import { errorReply } from '../http/replies.js';
import { LIFETIMES, TIMEOUTS } from '../limits.js';
import { createLogger, describeError, standardOutputSink, type LogSink } from '../logger.js';
import { createContext, type Context } from '../operations/context.js';
import { JOB_QUEUE_NAME } from '../queue/azure-job-queue.js';
import { createServices, type Services } from '../services.js';
import type { Environment } from '../settings/setting-reader.js';
import type { AppDefinition } from './app-definition.js';
import type { CallLimit, HttpFunction } from './http-function.js';
import { Invoker, runInBackground } from './invoker.js';
import { JobWorker } from './job-worker.js';

const AZURE_CALL_LIMIT: CallLimit = {
  ms: TIMEOUTS.azureCallMs,
  error: () =>
    new ServiceError(
      'deadline_exceeded',
      `The work did not finish in the ${TIMEOUTS.azureCallMs / 1000} s that Azure allows a call. ` +
        'Send it again with the header Prefer: respond-async, or with async=true, to run it as a job.',
    ),
};

/** The platform's CORS decides who may read a reply, but shows a page none of our headers, such as X-Error-Code. */
const EXPOSE_HEADERS = { 'access-control-expose-headers': '*' };

/** A stream, or work past its deadline, outlives the invocation, whose logger would then add a warning to each line. */
async function withLogSink<T>(invocation: InvocationContext, work: (sink: LogSink) => Promise<T>): Promise<T> {
  let sink: LogSink = (level, line) => invocation[level](line);
  try {
    return await work((level, line) => sink(level, line));
  } finally {
    sink = standardOutputSink;
  }
}

async function answer(
  fn: HttpFunction,
  incoming: HttpRequest,
  logSink: LogSink,
  invoker: () => Promise<Invoker>,
): Promise<HttpResponseInit> {
  let response: Response;
  try {
    const request = new Request(incoming.url, { method: incoming.method, headers: [...incoming.headers] });
    const body = incoming.body as ReadableStream<Uint8Array> | null;
    response = await (await invoker()).invoke(fn, { request, body, logSink });
  } catch (error) {
    response = errorReply(toServiceError(error), fn.errorStyle);
  }
  const headers = { ...Object.fromEntries(response.headers), ...(incoming.headers.has('origin') && EXPOSE_HEADERS) };
  return { status: response.status, headers, body: response.body };
}

/** Registers every function with the Functions runtime. A wrong setting throws here, which stops the app. */
export function registerWithAzure({ http, timer, queue }: AppDefinition, env: Environment): void {
  const config = loadServerConfig(env);
  // Links to local storage only arise under `func start`.
  const baseUrl = (): string => config.publicUrl ?? `http://${env.WEBSITE_HOSTNAME ?? 'localhost:7071'}`;
  const services = lazy(() => createServices(config, { env, logSink: standardOutputSink, baseUrl }));
  const invoker = lazy(async () => new Invoker(await services(), AZURE_CALL_LIMIT));
  const runTriggered = (
    invocation: InvocationContext,
    signal: AbortSignal,
    work: (ctx: Context) => Promise<unknown>,
  ): Promise<void> =>
    withLogSink(invocation, async (sink) => {
      await runInBackground(createContext(await services(), invocation.functionName, sink, signal), work);
    });

  app.setup({ enableHttpStream: true });
  app.hook.appStart(async () => {
    // A hook that throws would fail the whole worker. Without it, each call answers with the setting at fault.
    const started: Services | undefined = await services().catch((error: unknown) => {
      createLogger(standardOutputSink, config.logLevel).error('The service cannot start', {
        error: describeError(error),
      });
      return undefined;
    });
    if (!started) return;
    // The timer runs on instances of its own, so each of the others collects what a crash left on its disk.
    const sweep = (): void => void started.tempDisk.sweep(Date.now() - LIFETIMES.workingMs);
    sweep();
    setInterval(sweep, timer.everyMinutes * 60_000).unref();
    // Without a Storage Queue there is no trigger, so jobs run in this process.
    if (!config.azure) new JobWorker(started, queue, standardOutputSink).start();
  });
  for (const fn of http) {
    const { route, methods, authLevel } = fn;
    app.http(fn.name, {
      route,
      methods,
      authLevel,
      handler: (request, invocation) => withLogSink(invocation, (sink) => answer(fn, request, sink, invoker)),
    });
  }
  app.timer(timer.name, {
    schedule: `0 */${timer.everyMinutes} * * * *`,
    runOnStartup: false,
    handler: (_timer, invocation) => runTriggered(invocation, AbortSignal.timeout(TIMEOUTS.longCallMs), timer.handler),
  });
  if (!config.azure) return;
  app.storageQueue(queue.name, {
    queueName: JOB_QUEUE_NAME,
    connection: 'connectionString' in config.azure ? 'AZURE_STORAGE_CONNECTION_STRING' : 'AZURE_STORAGE',
    // A job keeps its own deadline; an aborted signal would mean that the server is handing it on.
    handler: (message, invocation) =>
      runTriggered(invocation, new AbortController().signal, (ctx) => queue.handler(ctx, String(message))),
  });
}
