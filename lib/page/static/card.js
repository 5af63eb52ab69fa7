import { endpoint } from './api.js';
import { curlCommand } from './curl.js';
import { fromTemplate, saveText } from './dom.js';
import { copy, wireFileActions } from './file-actions.js';
import { byteSize, counted } from './format.js';
import { currentKey } from './key.js';
import { Result } from './result.js';
import { StoredFile } from './stored-file.js';
import { createTabs } from './tabs.js';
import { inTurn } from './turns.js';
import { openingView, textOf, viewsFor } from './views.js';

const EXTENSION = /\.([a-z\d]{1,4})$/i;

/** Other encrypted files, such as a book with DRM, open with no password, and their message says what to do. */
const ASKS_FOR_PASSWORD = /`password`|password is wrong/;

const STAGES = { audio: 'Splitting' };

function sizeOf(result) {
  const chunks = result.chunks ?? result.audio;
  return chunks ? counted(chunks.length, 'chunk') : counted(textOf(result).length, 'character');
}

/** One file on the page: its progress, then its result. */
export class Card {
  #parts = fromTemplate('card');
  #stored;
  #body;
  /** By what a view needs. */
  #results = {};
  /** Undefined until there has been something to show. */
  #view;
  #markTab;
  #stop = new AbortController();
  #work = Promise.resolve();

  constructor(source) {
    const parts = this.#parts;
    this.root = parts.root;
    this.#stored = new StoredFile(source);
    this.#body = new Result(parts, this.#stored);
    parts.cancel.onclick = () => this.#stop.abort();
    parts.retry.onclick = () => this.open();
    parts.unlock.onsubmit = (event) => {
      event.preventDefault();
      this.#stored.password = parts.password.value;
      parts.unlock.reset();
      this.#body.openOriginal();
      this.open();
    };
    parts.optionsForm.onsubmit = (event) => event.preventDefault();
    parts.optionsForm.onchange = () => this.#applyOptions();
    parts.copyText.onclick = () => copy(parts, this.#output().text, 'Copied.');
    parts.download.onclick = () => {
      const { text, extension } = this.#output();
      saveText(text, `${this.#stored.record.filename.replace(EXTENSION, '')}.${extension}`);
    };
    const stopWork = () => {
      this.#stop.abort();
      return this.#work;
    };
    wireFileActions(parts, this.#stored, { stopWork, onRemoved: () => this.#body.close() });
  }

  /** Reads the file again. Only the options that differ from their defaults are sent, so the command stays short. */
  #applyOptions() {
    const form = this.#parts.optionsForm;
    if (!form.reportValidity()) return;
    const given = [...new FormData(form)].map(([name, value]) => [name, value.trim()]);
    this.#stored.options = Object.fromEntries(given.filter(([, value]) => value));
    this.#results = { audio: this.#results.audio };
    this.open();
  }

  /** What Copy and Download give: chunks as JSON, with their places, and anything else as Markdown. */
  #output() {
    const result = this.#results[this.#view.needs];
    if (result.chunks) return { text: JSON.stringify(result.chunks, null, 2), extension: 'json' };
    return { text: textOf(result), extension: 'md' };
  }

  /** Shows a view, first storing and reading the file if that is still to do. Work for another view is given up. */
  open(view = this.#view) {
    this.#stop.abort();
    const stop = (this.#stop = new AbortController());
    this.#view = view;
    if (this.#results[view?.needs]) return this.#settle();
    this.#update();
    this.#showActivity('Waiting');
    this.#work = inTurn(stop.signal, () => this.#load(stop.signal)).then(
      () => stop === this.#stop && this.#settle(),
      (error) => stop === this.#stop && this.#settle(stop.signal.aborted ? new Error('Cancelled.') : error),
    );
  }

  async #load(signal) {
    const stored = this.#stored;
    const control = (stage) => {
      const onProgress = (progress, isQueued) =>
        signal.aborted || this.#showActivity(isQueued ? 'Queued' : stage, progress);
      onProgress();
      return { signal, onProgress };
    };
    if (!stored.record) {
      await stored.store(control(stored.source.file ? 'Uploading' : 'Fetching'));
      this.#markTab = createTabs(this.#parts.tabs, viewsFor(stored), (view) => view === this.#view || this.open(view));
      // The original can be looked at while it is read, and another view opened if this one fails.
      if (stored.kind) this.#view = viewsFor(stored)[0];
      this.#body.openOriginal();
      this.#update();
    }
    const { needs } = this.#view ?? viewsFor(stored)[0];
    const result = await stored.read(needs, control(STAGES[needs] ?? 'Reading'));
    // A result that arrives just as the options change was made with the old ones.
    signal.throwIfAborted();
    this.#results[needs] = result;
    this.#view ??= openingView(stored, result);
  }

  #showActivity(stage, progress) {
    const parts = this.#parts;
    this.#hide(parts.problem);
    parts.activity.hidden = false;
    if (parts.stage.textContent !== stage) parts.stage.textContent = stage;
    // At either end nobody knows how long is left: an upload that has all been sent is still being converted.
    if (progress > 0 && progress < 1) parts.progress.value = progress;
    else parts.progress.removeAttribute('value');
  }

  /** Without this, a keyboard user would be sent back to the top of the page. */
  #hide(part) {
    if (part.contains(document.activeElement)) this.root.focus({ preventScroll: true });
    part.hidden = true;
  }

  #settle(error) {
    const parts = this.#parts;
    this.#update();
    this.#hide(parts.activity);
    parts.problem.hidden = !error;
    if (!error) return;
    const { kind, password } = this.#stored;
    const isLocked = error.code === 'document_encrypted' && (kind === 'pdf' || ASKS_FOR_PASSWORD.test(error.message));
    const question = password ? 'That password does not open it.' : 'This file needs its password.';
    parts.problemText.textContent = isLocked ? question : error.message;
    parts.unlock.hidden = !isLocked;
    parts.retry.hidden = isLocked;
    if (isLocked && !document.activeElement.matches('input')) parts.password.focus();
  }

  #update() {
    const [parts, view] = [this.#parts, this.#view];
    const { record, source } = this.#stored;
    const result = this.#results[view?.needs];
    const name = record?.filename ?? source.file?.name ?? source.url;
    this.root.ariaLabel = parts.name.textContent = name;
    parts.badge.textContent = source.url && !record ? 'url' : (EXTENSION.exec(name)?.[1] ?? 'file');
    parts.facts.textContent = [
      source.file ? byteSize(source.file.size) : new URL(source.url).host,
      result?.reader && `read by ${result.reader}`,
      result && sizeOf(result),
    ]
      .filter(Boolean)
      .join(' · ');
    parts.retention.hidden = parts.copyLink.hidden = parts.options.hidden = parts.command.hidden = !record;
    if (record) parts.curl.textContent = this.#command();
    parts.result.hidden = !view;
    if (!view) return;
    // From now on these two show where the text will be, so that the tabs do not move under the pointer.
    if (!parts.result.contains(parts.activity)) {
      if (parts.activity.contains(document.activeElement)) this.root.focus({ preventScroll: true });
      parts.panel.before(parts.activity, parts.problem);
    }
    this.#markTab(view);
    parts.outputActions.hidden = !result || view.needs === 'audio';
    this.#body.show(view, result);
  }

  /** The one call that gives what the open view shows. */
  #command() {
    const { source, record, password, id } = this.#stored;
    const secrets = { needsKey: currentKey() !== undefined, needsPassword: password !== undefined };
    const { needs } = this.#view ?? viewsFor(this.#stored)[0];
    if (needs === 'audio') {
      const fields = { requestId: id, uri: source.url ?? record.url };
      return curlCommand({ url: endpoint('api/process'), fields, ...secrets });
    }
    const fields = { ...(source.url && { uri: source.url }), ...this.#stored.parametersFor(needs) };
    return curlCommand({ url: endpoint('api/markitdown'), filename: source.file?.name, fields, ...secrets });
  }
}
