import { element } from './dom.js';
import { showOriginal } from './original.js';
import { Panel } from './panel.js';
import { placesInWarning } from './places.js';

/** The body of a card: the warnings, and the original beside the text, each of which leads into the other. */
export class Result {
  #parts;
  #stored;
  #panel;
  #original;

  constructor(parts, stored) {
    [this.#parts, this.#stored] = [parts, stored];
    this.#panel = new Panel(parts.panel, (item) => this.#original?.show(item));
    parts.zoom.onclick = () => (parts.zoom.ariaPressed = String(parts.frame.classList.toggle('zoomed')));
  }

  /** Shows the original, if the page can show its kind. Called again, it starts over, as for a new password. */
  openOriginal() {
    const [parts, { kind }] = [this.#parts, this.#stored];
    this.close();
    if (!kind) return;
    parts.root.dataset.kind = kind;
    parts.original.hidden = false;
    parts.zoom.hidden = kind === 'recording';
    parts.guide.textContent = kind === 'recording' ? 'Choose a line to go to it' : 'Choose a block to see its place';
    this.#original = showOriginal(parts.frame, this.#stored, (point) => {
      const item = this.#panel.follow(point);
      // A recording must play on from where it is, not from the start of the line.
      if (item && point.page) this.#original.show(item);
    });
  }

  close() {
    this.#original?.close();
  }

  /** `result` is undefined while it is still being made. */
  show(view, result) {
    const parts = this.#parts;
    parts.panel.ariaLabel = view.label;
    this.#original?.show({});
    if (!result) return this.#panel.clear();
    const warnings = new Set([...(this.#stored.record.warnings ?? []), ...(result.warnings ?? [])]);
    parts.warnings.replaceChildren(...[...warnings].map((warning) => this.#warningItem(warning)));
    this.#panel.show(view, result, this.#stored);
  }

  #warningItem(warning) {
    const linkTo = ({ text, label, place }) =>
      element('button', { type: 'button', ariaLabel: label, onclick: () => this.#original.show(place) }, text);
    const pieces = placesInWarning(warning, this.#stored.kind);
    return element('li', {}, ...pieces.map((piece) => (typeof piece === 'string' ? piece : linkTo(piece))));
  }
}
