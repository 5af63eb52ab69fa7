// Stands in for the Functions Node worker: supplies its core API to the real `@azure/functions` library, loads the
// `main` of the app in the working folder, and runs the invocations that functions-host.js sends.
import { readFileSync } from 'node:fs';
import { Server } from 'node:http';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';

const functions = new Map();
const startHooks = [];
let model;

const logger = (invocationId) => (level, category, message) =>
  process.send({ log: { invocationId, level, category, message } });

function supplyCoreApi() {
  const core = {
    setProgrammingModel: (given) => (model = given),
    registerFunction(metadata, handler) {
      if (functions.has(metadata.name)) throw new Error(`The function ${metadata.name} is registered twice`);
      functions.set(metadata.name, { metadata, handler });
    },
    registerHook(name, hook) {
      if (name !== 'appStart') throw new Error(`This stand-in does not run ${name} hooks`);
      startHooks.push(hook);
    },
    log: logger(),
  };
  const { require } = Module.prototype;
  Module.prototype.require = function (id) {
    return id === '@azure/functions-core' ? core : require.call(this, id);
  };
}

/** The library's stream server names no address, and would listen on every interface. */
function keepListenersOnLoopback() {
  const { listen } = Server.prototype;
  Server.prototype.listen = function (...args) {
    // Otherwise it may close an idle socket just as a slow test reuses it.
    this.keepAliveTimeout = 0;
    return listen.call(this, 0, '127.0.0.1', args.at(-1));
  };
}

/** Returns a function that fires the pending timers of a given length at once, and counts them. */
function watchTimers() {
  const pending = new Map();
  const real = { setTimeout, clearTimeout };
  globalThis.setTimeout = (callback, ms, ...args) => {
    const fire = () => {
      clearTimeout(timer);
      callback(...args);
    };
    const timer = real.setTimeout(fire, ms);
    pending.set(timer, { ms, fire });
    return timer;
  };
  globalThis.clearTimeout = (timer) => {
    pending.delete(timer);
    real.clearTimeout(timer);
  };
  return (ms) => {
    const due = [...pending.values()].filter((timer) => timer.ms === ms);
    for (const { fire } of due) fire();
    return due.length;
  };
}

/** Returns a function that sets how far `Date.now` runs ahead. `new Date()`, which dates storage requests, does not. */
function watchClock() {
  const { now } = Date;
  let aheadMs = 0;
  Date.now = () => now() + aheadMs;
  return (ms) => (aheadMs = ms);
}

async function start() {
  await import(pathToFileURL(JSON.parse(readFileSync('package.json', 'utf8')).main));
  for (const hook of startHooks) await hook({ hookData: {}, appHookData: {} });
  const capabilities = await model.getCapabilities({});
  return { capabilities, functions: [...functions.values()].map(({ metadata }) => metadata) };
}

async function invoke({ name, invocationId, request }) {
  const { metadata, handler } = functions.get(name);
  const invocation = model.getInvocationModel({ invocationId, metadata, request, log: logger(invocationId) });
  const { context, inputs } = await invocation.getArguments();
  await invocation.getResponse(context, await invocation.invokeFunction(context, inputs, handler));
}

supplyCoreApi();
keepListenersOnLoopback();
const commands = { start, invoke, fireTimers: watchTimers(), setClockAhead: watchClock() };
process.on('disconnect', () => process.exit());
process.on('message', async ({ id, command, input }) => {
  try {
    process.send({ id, result: await commands[command](input) });
  } catch (error) {
    process.send({ id, error: error.message });
  }
});
