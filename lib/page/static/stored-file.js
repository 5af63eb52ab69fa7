import { call, postForm } from './api.js';
import { runJob } from './jobs.js';

const RECORDING_TYPE = /^(audio\/(?!midi)|video\/|application\/(ogg|mxf|vnd\.ms-asf|vnd\.rn-realmedia))/;

/** The kinds that browsers draw. SVG is left out, since its text is read as markup and has no boxes. */
const PICTURE_TYPE = /^image\/(png|apng|jpeg|gif|webp|avif|bmp)$/;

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
  /** The options of /api/markitdown that the user has set, by name. */
  options = {};

  /** `source` is `{ file }` or `{ url }`. */
  constructor(source) {
    this.source = source;
  }

  /** How the page can show the original, if at all. */
  get kind() {
    const type = this.record?.mimeType ?? '';
    if (RECORDING_TYPE.test(type)) return 'recording';
    if (type === 'application/pdf') return 'pdf';
    return PICTURE_TYPE.test(type) ? 'picture' : undefined;
  }

  get pageWord() {
    return /presentation|powerpoint|keynote/.test(this.record.mimeType) ? 'slide' : 'page';
  }

  /** Where the service keeps the pictures that it takes out of this file, when it is asked to. */
  get picturesFolder() {
    return this.options.pictures === 'link' ? new URL('.', this.record.url).href : undefined;
  }

  async bytes(signal) {
    return (this.source.file ?? (await fetch(this.record.url, { signal }))).arrayBuffer();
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

  /** The parameters of /api/markitdown, apart from the file and its password, for the result called `needs`. */
  parametersFor(needs) {
    const { maxTokens, ...options } = this.options;
    if (needs === 'markdown') return options;
    return { output: needs, ...options, ...(needs === 'chunks' && maxTokens && { maxTokens }) };
  }

  /** `needs` is `markdown`, `blocks`, `chunks` or `audio`. Resolves to the reply, with its `reader` and `warnings`. */
  async read(needs, control) {
    if (needs === 'audio') {
      const { result, ...job } = await runJob('api/process', { uri: this.record.url, requestId: this.id }, control);
      return { audio: result, warnings: job.warnings };
    }
    const parameters = { hash: this.id, password: this.password, ...this.parametersFor(needs) };
    return (await runJob('api/markitdown', parameters, control)).result;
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
