import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';

const LINK_LIFE_MS = 30 * 60_000;
/** Leaves the SDK most of the call's deadline. */
const PATIENCE_MS = 1500;
/** A network that only the SDK's proxy settings can cross must not delay every check. */
const REST_MS = 60_000;

function statusOfHead(url: string): Promise<number | undefined> {
  return new Promise((resolve) => {
    const request = (url.startsWith('https:') ? httpsRequest : httpRequest)(url, {
      method: 'HEAD',
      timeout: PATIENCE_MS,
    });
    request.on('response', (response) => resolve(response.resume().statusCode));
    request.on('timeout', () => request.destroy());
    request.on('error', () => resolve(undefined)).end();
  });
}

/**
 * A bare HEAD on a signed link. A hash check runs for every file in every chat turn, and the SDK's pipeline was half
 * of its CPU time. Only a yes is trusted: on any other outcome the caller asks the SDK.
 */
export class QuickCheck {
  private restingUntil = 0;

  constructor(private readonly sign: (name: string, expiresAt: number) => Promise<string>) {}

  async sees(name: string): Promise<boolean> {
    if (Date.now() < this.restingUntil) return false;
    const status = await statusOfHead(await this.sign(name, Date.now() + LINK_LIFE_MS));
    if (status !== 200 && status !== 404) this.restingUntil = Date.now() + REST_MS;
    return status === 200;
  }
}
