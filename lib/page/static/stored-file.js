import { call, postForm } from './api.js';
import { runJob } from './jobs.js';

const RECORDING_TYPE = /^(audio\/(?!midi)|video\/|application\/(ogg|mxf|vnd\.ms-asf|vnd\.rn-realmedia))/;

/** `crypto.randomUUID` is missing on a page served over plain HTTP. */
function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(12));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function unlessMissing(error) {
  if (error.code !== 'not_found') throw error;
}

/** One file or URL on the service. `control` is `{ signal, onProgress }`. */
export class StoredFile {
  /** Both its hash and its request id, so the page can never reach a file that another caller stored. */
  id = `page-${randomId()}`;
  /** The reply to its upload, once there is one. */
  record;
  password;

  /** `source` is `{ file }` or `{ url }`. */
  constructor(source) {
    this.source = source;
  }

  get isRecording() {
    return RECORDING_TYPE.test(this.record?.mimeType ?? '');
  }

  async store(control) {
    const { file, url } = this.source;
    if (url) {
      this.record = (await runJob('api/process', { fetch: url, hash: this.id }, control)).result;
      return;
    }
    const form = new FormData();
    form.append('hash', this.id);
    form.append('requestId', this.id);
    form.append('file', file);
    // A cancelled upload may have arrived after all. Asking also settles the key before a large file is sent in vain.
    this.record = (await this.check().catch(unlessMissing)) ?? (await postForm('api/upload', form, control));
  }

  /** Resolves to `{ text, reader, warnings }`. */
  async markdown(control) {
    return (await runJob('api/markitdown', { hash: this.id, password: this.password }, control)).result;
  }

  /** Resolves to `{ chunks, reader, warnings }`. */
  async chunks(control) {
    const parameters = { uri: this.record.url, requestId: this.id, password: this.password };
    const { result, reader, warnings } = await runJob('api/process', parameters, control);
    return { chunks: result, reader, warnings };
  }

  /** Resolves to the record with a freshly signed `shortLivedUrl`. */
  check() {
    return call('POST', 'api/process', { checkHash: true, hash: this.id });
  }

  async setRetention(retention) {
    this.record = await call('POST', 'api/setRetention', { hash: this.id, retention });
  }

  /** The hash takes the file, also a permanent one; the request id takes its audio chunks. */
  async remove() {
    await call('DELETE', 'api/delete', { hash: this.id }).catch(unlessMissing);
    await call('DELETE', 'api/delete', { requestId: this.id });
  }
}
