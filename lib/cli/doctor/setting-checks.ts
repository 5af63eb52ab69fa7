import { loadConfig, type Config } from '../../config.js';
import { isLoopback } from '../../hosts/access.js';
import { loadRoutingConfig } from '../../providers/routing-config.js';
import { invalidSetting, type Environment } from '../../settings/setting-reader.js';
import { linkWarning } from '../store-names.js';
import { Caution, type Check } from './check.js';

export function settingsCheck(env: Environment, onRead: (config: Config) => void): Check {
  return {
    name: 'Settings',
    run() {
      const config = loadConfig(env);
      onRead(config);
      if (!config.apiKey && !isLoopback(config.host))
        throw invalidSetting('API_KEY', 'is required to listen beyond this machine');
      const warning = linkWarning(config);
      if (warning) throw new Caution(warning);
      return Promise.resolve('valid');
    },
    advice: () => 'Set it in the environment or in .env, and run doctor again.',
  };
}

/** Calls no provider, since a call may cost money. */
export function providersCheck({ providers }: Config, env: Environment): Check {
  return {
    name: 'Providers',
    async run() {
      const { routes } = await loadRoutingConfig(providers, env);
      if (routes.size === 0) return 'none are set, so the built-in readers and transcriber do all the work';
      const listed = [...routes.values()].map(
        ({ name, steps }) => `${name} (${steps.map(({ provider }) => provider).join(', ')})`,
      );
      return `routes are valid, but were not called: ${listed.join('; ')}`;
    },
    advice: () => 'Correct the file that PROVIDERS_CONFIG names; docs/providers.example.yaml shows every field.',
  };
}
