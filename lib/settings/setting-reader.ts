import { ServiceError } from '../errors.js';

export type Environment = Record<string, string | undefined>;

/** The message never repeats the value, which may be a secret. */
export function invalidSetting(name: string, problem: string): ServiceError {
  return new ServiceError('invalid_setting', `The setting ${name} ${problem}.`);
}

/** Typed access to environment variables. A blank value counts as unset. */
export class SettingReader {
  constructor(private readonly env: Environment) {}

  text(name: string): string | undefined {
    const value = this.env[name]?.trim();
    if (value?.startsWith('@Microsoft.KeyVault(')) {
      throw invalidSetting(name, "is a Key Vault reference that Azure could not resolve; check the app's access");
    }
    return value || undefined;
  }

  list(name: string): string[] {
    return (this.text(name) ?? '')
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  }

  integer(name: string, min: number, max: number): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw invalidSetting(name, `must be a whole number from ${min} to ${max}`);
  }

  megabytes(name: string): number | undefined {
    const value = this.integer(name, 1, 10_000_000);
    return value && value * 2 ** 20;
  }

  /** The first choice is the default. */
  choice<const T extends string>(name: string, choices: readonly [T, ...T[]]): T {
    const value = this.text(name)?.toLowerCase() ?? choices[0];
    const choice = choices.find((candidate) => candidate === value);
    if (choice === undefined) throw invalidSetting(name, `must be one of: ${choices.join(', ')}`);
    return choice;
  }

  isOnByDefault(name: string): boolean {
    return this.choice(name, ['true', 'false']) === 'true';
  }

  url(name: string): string | undefined {
    const value = this.text(name);
    if (value === undefined || (URL.canParse(value) && /^https?:\/\//i.test(value))) return value;
    throw invalidSetting(name, 'must be an http or https URL');
  }

  /** A URL that paths are appended to. */
  baseUrl(name: string): string | undefined {
    const value = this.url(name);
    if (value && /[?#]/.test(value)) throw invalidSetting(name, 'must not have a query or a fragment');
    return value && new URL(value).href.replace(/\/+$/, '');
  }
}
