import type { Context } from '../operations/context.js';
import type { HttpFunction } from './http-function.js';

export interface TimerFunction {
  name: string;
  /** Must divide an hour. */
  everyMinutes: number;
  handler(this: void, ctx: Context): Promise<unknown>;
}

export interface QueueFunction {
  name: string;
  handler(this: void, ctx: Context, message: string): Promise<void>;
}

/** Every function of the app. The Azure registration and the standalone server both read this. */
export interface AppDefinition {
  http: HttpFunction[];
  timer: TimerFunction;
  queue: QueueFunction;
}
