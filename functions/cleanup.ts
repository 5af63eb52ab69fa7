import type { TimerFunction } from '../lib/hosts/app-definition.js';
import { cleanup } from '../lib/operations/cleanup.js';

export const cleanupFunction: TimerFunction = { name: 'cleanup', everyMinutes: 15, handler: cleanup };
