import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { ignore } from '../async/deadline.js';
import { loadServerConfig, type Config } from '../config.js';
import { ServiceError, toServiceError } from '../errors.js';
import { errorReply } from '../http/replies.js';
import { TIMEOUTS } from '../limits.js';
import { createLogger, standardOutputSink, type LogSink } from '../logger.js';
import { createContext } from '../operations/context.js';
import { createServices, type Services } from '../services.js';
import { invalidSetting, type Environment } from '../settings/setting-reader.js';
import { corsHeaders, isLoopback, mustHaveAccess } from './access.js';
import type { AppDefinition, TimerFunction } from './app-definition.js';
import type { CallLimit, HttpFunction, Method } from './http-function.js';
import { Invoker, runInBackground } from './invoker.js';
import { JobWorker } from './job-worker.js';
import { sendResponse, toBody, toRequest } from './node-http.js';
import { matchRoute } from './route-match.js';

export interface ServerOptions {
  /** The settings; `process.env` unless given. */
  env?: Environment;
  /** Takes each log line; standard output unless given. */
  logSink?: LogSink;
  /** The clock behind every expiry. */
  now?: () => number;
}

export interface RunningServer {
  /** Where it listens, such as `http://127.0.0.1:7071`. */
  url: string;
  services: Services;
  /** Stops taking requests, lets running ones finish, and hands running jobs back to the queue. */
  close(): Promise<void>;
}

const CALL_LIMIT: CallLimit = {
  ms: TIMEOUTS.longCallMs,
  error: () => new ServiceError('deadline_exceeded', `The call took more than ${TIMEOUTS.longCallMs / 60_000} minutes`),
};

/** The address to reach a server on, for one that listens on `host`. */
export function localUrl(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  return new URL(`http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`).origin;
}

function createListener(functions: HttpFunction[], config: Config, invoker: Invoker, logSink: LogSink) {
  const log = createLogger(logSink, config.logLevel);
  return async (incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> => {
    const gone = new AbortController();
    outgoing.once(
      'close',
      () => outgoing.writableFinished || gone.abort(new ServiceError('cancelled', 'The caller hung up')),
    );
    let fn: HttpFunction | undefined;
    let headers = {};
    let response: Response;
    try {
      const request = toRequest(incoming);
      const url = new URL(request.url);
      headers = corsHeaders(config, request);
      if (request.method === 'OPTIONS')
        return await sendResponse(new Response(null, { status: 204 }), outgoing, headers, gone.signal);
      // As under the Functions host, a wrong method is a 404.
      fn = functions.find(
        ({ methods, route }) => methods.includes(request.method as Method) && matchRoute(route, url.pathname),
      );
      if (!fn) throw new ServiceError('not_found', `There is no route for ${request.method} at this path`);
      if (fn.authLevel === 'function') mustHaveAccess(config, request, url);
      response = await invoker.invoke(fn, {
        request,
        body: toBody(incoming, outgoing),
        logSink,
        disconnected: gone.signal,
      });
    } catch (thrown) {
      const error = toServiceError(thrown);
      log.info('Refused', { operation: fn?.name, method: incoming.method, status: error.status, code: error.code });
      response = errorReply(error, fn?.errorStyle);
    }
    await sendResponse(response, outgoing, headers, gone.signal);
  };
}

async function listen(server: Server, { port, host }: Config): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE') throw invalidSetting('PORT', `names port ${port}, which is already in use`);
    if (code === 'EACCES') throw invalidSetting('PORT', `names port ${port}, which this user may not open`);
    throw invalidSetting('HOST', `is not an address of this machine (${code})`);
  }
  return localUrl(host, (server.address() as AddressInfo).port);
}

function startTimer(timer: TimerFunction, services: Services, logSink: LogSink): () => Promise<unknown> {
  const stopping = new AbortController();
  let runs: Promise<unknown> = Promise.resolve();
  const run = (): void => {
    const ctx = createContext(services, timer.name, logSink, stopping.signal);
    runs = Promise.all([runs, runInBackground(ctx, timer.handler).catch(ignore)]).then(ignore);
  };
  // A laptop may never stay up for a whole interval.
  const timers = [setTimeout(run, 60_000).unref(), setInterval(run, timer.everyMinutes * 60_000).unref()];
  return () => {
    timers.forEach(clearTimeout);
    stopping.abort();
    return runs;
  };
}

/** Browsers and HTTP clients open connections ahead of need. Node does not count one as idle until it has been used. */
function trackConnections(server: Server): Set<Socket> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  return sockets;
}

async function drain(server: Server, sockets: Set<Socket>): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  // A kept-alive connection falls idle when its last request ends, and would otherwise hold the server open.
  const closingIdle = setInterval(() => {
    server.closeIdleConnections();
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  }, 50);
  const giveUp = setTimeout(() => server.closeAllConnections(), TIMEOUTS.shutdownMs);
  await closed;
  clearInterval(closingIdle);
  clearTimeout(giveUp);
}

async function mustHaveUsableDataFolder({ config, primary, state }: Services): Promise<void> {
  await Promise.all([config.azure ?? primary.ping(), config.redis ?? state.ping()]).catch(() => {
    throw invalidSetting('DATA_DIR', `names a folder that cannot be written to (${config.dataDir})`);
  });
}

/** Serves the same functions as Azure would, with the cleanup schedule and a job worker, in one Node process. */
export async function startStandalone(app: AppDefinition, options: ServerOptions = {}): Promise<RunningServer> {
  const { env = process.env, logSink = standardOutputSink, now } = options;
  const config = loadServerConfig(env);
  if (!config.apiKey && !isLoopback(config.host))
    throw invalidSetting('API_KEY', 'is required to listen beyond this machine, as HOST asks');
  let url = '';
  const services = await createServices(config, { env, logSink, now, baseUrl: () => config.publicUrl ?? url });
  const invoker = new Invoker(services, CALL_LIMIT);
  const worker = new JobWorker(services, app.queue, logSink);
  const respond = createListener(app.http, config, invoker, logSink);
  const onRequest = (incoming: IncomingMessage, outgoing: ServerResponse): void => {
    // A caller that keeps its connection busy would otherwise never let the server stop.
    if (!server.listening) outgoing.shouldKeepAlive = false;
    respond(incoming, outgoing).then(
      () => outgoing.statusCode === 202 && worker.wake(),
      () => outgoing.destroy(),
    );
  };
  // Our own limits replace Node's five minutes for a request; keep-alive outlasts a proxy's usual minute.
  const server = createServer({ requestTimeout: 0, headersTimeout: 70_000, keepAliveTimeout: 65_000 }, onRequest);
  const sockets = trackConnections(server.on('checkContinue', onRequest));
  try {
    await mustHaveUsableDataFolder(services);
    url = await listen(server, config);
  } catch (error) {
    await services.close();
    throw error;
  }
  worker.start();
  const stopTimer = startTimer(app.timer, services, logSink);
  const close = async (): Promise<void> => {
    invoker.stop();
    await Promise.all([drain(server, sockets), worker.stop(), stopTimer()]);
    await invoker.idle();
    await services.close();
  };
  let closing: Promise<void> | undefined;
  return { url, services, close: () => (closing ??= close()) };
}
