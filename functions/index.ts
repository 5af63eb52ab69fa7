// The package's `main`: the Functions host loads this file, and loading it registers the app.
import { registerWithAzure } from '../lib/hosts/azure-host.js';
import { collectGarbageLessOften } from '../lib/hosts/heap-growth.js';
import { appDefinition } from './app.js';

registerWithAzure(appDefinition, process.env);
collectGarbageLessOften();
