import { element } from './dom.js';
import { placeHolds } from './places.js';
import { scrollWithin } from './sheet.js';
import { itemsOf } from './views.js';

/** Shows a result one part at a time, so that a huge one costs no more than a small one, and lets an item be chosen. */
export class Panel {
  #root;
  #onChoose;
  #items = [];
  #nodes = [];
  #chosen = -1;
  /** Returns whether there was more to show. */
  #showMore = () => false;

  /** `onChoose` gets the block or chunk that the user chose. */
  constructor(root, onChoose) {
    [this.#root, this.#onChoose] = [root, onChoose];
    root.onclick = ({ target }) => this.#choose(this.#nodes.indexOf(target.closest('.item')));
    root.onkeydown = (event) => {
      const isOnItem = event.target === root || this.#nodes.includes(event.target);
      if (!isOnItem || this.#nodes.length === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
      const at = this.#chosen;
      const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, Enter: Math.max(at, 0) }[event.key];
      if (next !== undefined && this.#choose(next)) event.preventDefault();
    };
  }

  clear() {
    [this.#items, this.#nodes, this.#chosen] = [[], [], -1];
    this.#root.replaceChildren();
    this.#root.scrollTop = 0;
  }

  show(view, result, stored) {
    this.clear();
    this.#items = itemsOf(result);
    const parts = view.parts(result, stored);
    const more = element('button', { type: 'button', className: 'more' });
    this.#showMore = more.onclick = () => {
      if (!more.parentNode) return false;
      const { node, left } = parts.next().value ?? {
        node: element('p', { className: 'hint' }, 'The file holds no text.'),
      };
      const hadFocus = document.activeElement === more;
      more.before(node);
      this.#nodes.push(...node.querySelectorAll('.item'));
      // Focus moves to the new part: on the button it would keep the end of the panel in view instead.
      if (hadFocus) Object.assign(node, { tabIndex: -1 }).focus({ preventScroll: true });
      more.textContent = `Show more (${left} left)`;
      if (!left) more.remove();
      return true;
    };
    this.#root.append(more);
    this.#showMore();
  }

  /** Marks the item that holds a point or a moment of the original, and returns it. The focus stays where it is. */
  follow(point) {
    if (this.#nodes.length === 0) return undefined;
    const index = this.#items.findIndex((item) => placeHolds(item, point));
    return index !== this.#chosen && this.#mark(index) ? this.#items[index] : undefined;
  }

  #mark(index) {
    if (!this.#items[index]) return false;
    while (index >= this.#nodes.length && this.#showMore());
    this.#nodes[this.#chosen]?.removeAttribute('aria-current');
    this.#chosen = index;
    this.#nodes[index].ariaCurrent = 'true';
    scrollWithin(this.#root, this.#nodes[index]);
    return true;
  }

  #choose(index) {
    if (!this.#mark(index)) return false;
    this.#nodes[index].focus({ preventScroll: true });
    this.#onChoose(this.#items[index]);
    return true;
  }
}
