/** Strings among the children become text nodes, so nothing given here is ever parsed as HTML. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A copy of a template, and its `data-part` elements by name. */
export function fromTemplate(id) {
  const root = document.importNode(document.getElementById(id).content.firstElementChild, true);
  const parts = [...root.querySelectorAll('[data-part]')].map((part) => [part.dataset.part, part]);
  return { root, ...Object.fromEntries(parts) };
}

export function saveText(text, filename) {
  const href = URL.createObjectURL(
    new Blob([text], { type: filename.endsWith('.json') ? 'application/json' : 'text/markdown' }),
  );
  element('a', { href, download: filename }).click();
  // Some browsers only read the link once the user has picked a folder.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
