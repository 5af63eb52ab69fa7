import { currentKey, replaceKey } from './key.js';

export class ApiError extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** Relative to the page, so that a proxy may serve both under a path of its own. */
export const endpoint = (path) => new URL(path, location.href).href;

const keyHeaders = (key) => (key === undefined ? {} : { 'x-functions-key': key });

async function errorIn(response) {
  const code = response.headers.get('x-error-code');
  // The Functions host and proxies answer with pages of their own, or with nothing.
  if (!code) return new ApiError('refused', `The request was refused with status ${response.status}.`);
  const isJson = response.headers.get('content-type')?.includes('json');
  return new ApiError(code, isJson ? (await response.json()).error.message : await response.text());
}

async function withKey(send) {
  for (;;) {
    const key = currentKey();
    const response = await send(keyHeaders(key));
    if (response.ok) return response;
    if (response.status !== 401) throw await errorIn(response);
    if (!(await replaceKey(key))) throw new ApiError('unauthorized', 'The service needs its key.');
  }
}

/** Parameters travel in the body, where neither a password nor a signed link reaches an access log. */
export function send(method, path, parameters, signal) {
  const body = parameters && JSON.stringify(parameters);
  return withKey((headers) =>
    fetch(endpoint(path), {
      method,
      headers: { ...headers, ...(body && { 'content-type': 'application/json' }) },
      body,
      signal,
    }).catch(() => {
      throw signal?.aborted ? signal.reason : new ApiError('unreachable', 'The service did not answer.');
    }),
  );
}

export const call = async (...request) => (await send(...request)).json();

function responseOf(request) {
  const headers = ['content-type', 'x-error-code'].map((name) => [name, request.getResponseHeader(name) ?? '']);
  return new Response(request.responseText, { status: request.status, headers });
}

/** Only XMLHttpRequest reports how much of a body has left. */
export async function postForm(path, form, { signal, onProgress }) {
  const post = (headers) =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const request = new XMLHttpRequest();
      request.open('POST', endpoint(path));
      for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
      request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
      request.onload = () => resolve(responseOf(request));
      request.onerror = () =>
        reject(new ApiError('unreachable', 'The upload broke off: the file cannot be read, or the service hung up.'));
      request.onabort = () => reject(signal.reason);
      signal.addEventListener('abort', () => request.abort());
      request.send(form);
    });
  return (await withKey(post)).json();
}
