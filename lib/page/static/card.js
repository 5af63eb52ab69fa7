import { endpoint } from './api.js';
import { curlCommand } from './curl.js';
import { element, fromTemplate, saveText } from './dom.js';
import { wireFileActions } from './file-actions.js';
import { byteSize, counted } from './format.js';
import { currentKey } from './key.js';
import { StoredFile } from './stored-file.js';
import { createTabs } from './tabs.js';
import { inTurn } from './turns.js';
import { openingView, showView, viewsFor } from './views.js';

const EXTENSION = /\.([a-z\d]{1,4})$/i;

/** One file on the page: its progress, then its result. */
export class Card {
  #parts = fromTemplate('card');
  #stored;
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
    parts.cancel.onclick = () => this.#stop.abort();
    parts.retry.onclick = () => this.open();
    parts.unlock.onsubmit = (event) => {
      event.preventDefault();
      this.#stored.password = parts.password.value;
      parts.unlock.reset();
      this.open();
    };
    parts.download.onclick = () =>
      saveText(this.#results.markdown.text, `${this.#stored.record.filename.replace(EXTENSION, '')}.md`);
    wireFileActions(parts, this.#stored, () => {
      this.#stop.abort();
      return this.#work;
    });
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
      this.#update();
    }
    const { needs } = this.#view ?? viewsFor(stored)[0];
    this.#results[needs] = await stored[needs](control(needs === 'chunks' ? 'Splitting' : 'Reading'));
    this.#view ??= openingView(stored, this.#results[needs]);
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
    // The service can only open a PDF with a password; for other files its message says what to do.
    const isLocked = error.code === 'document_encrypted' && this.#stored.record?.mimeType === 'application/pdf';
    const question = this.#stored.password ? 'That password does not open it.' : 'This PDF needs its password.';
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
      result && (result.chunks ? counted(result.chunks.length, 'chunk') : counted(result.text.length, 'character')),
    ]
      .filter(Boolean)
      .join(' · ');
    parts.retention.hidden = parts.copyLink.hidden = parts.command.hidden = !record;
    if (record) parts.curl.textContent = this.#command();
    parts.result.hidden = !view;
    if (!view) return;
    this.#markTab(view);
    const warnings = new Set([...(record.warnings ?? []), ...(result?.warnings ?? [])]);
    parts.warnings.replaceChildren(...[...warnings].map((warning) => element('li', {}, warning)));
    parts.download.hidden = !result?.text;
    parts.panel.ariaLabel = view.label;
    if (result) showView(parts.panel, view, result);
    else parts.panel.replaceChildren();
  }

  /** The one call that gives what the open view shows. */
  #command() {
    const { source, record, password, id } = this.#stored;
    const secrets = { needsKey: currentKey() !== undefined, needsPassword: password !== undefined };
    if ((this.#view ?? viewsFor(this.#stored)[0]).needs === 'chunks') {
      const fields = { requestId: id, uri: source.url ?? record.url };
      return curlCommand({ url: endpoint('api/process'), fields, ...secrets });
    }
    const input = source.file ? { filename: source.file.name } : { fields: { uri: source.url } };
    return curlCommand({ url: endpoint('api/markitdown'), ...input, ...secrets });
  }
}
