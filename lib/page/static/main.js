import { Card } from './card.js';

const [choose, picker, linkForm, list] = ['choose', 'files', 'link', 'cards'].map((id) => document.getElementById(id));

function add(sources) {
  const cards = sources.map((source) => new Card(source));
  list.prepend(...cards.map((card) => card.root));
  for (const card of cards) card.open();
}

/** Files if there are any, or else a link. */
function addTransferred(transfer) {
  const url = (transfer.getData('text/uri-list') || transfer.getData('text/plain')).trim();
  const isLink = /^(https?|gs):\/\/\S+$/i.test(url) && URL.canParse(url);
  const files = [...transfer.files].map((file) => ({ file }));
  add(files.length === 0 && isLink ? [{ url }] : files);
}

choose.onclick = () => picker.click();

picker.onchange = () => {
  add([...picker.files].map((file) => ({ file })));
  // Choosing the same file again must count as a change.
  picker.value = '';
};

linkForm.onsubmit = (event) => {
  event.preventDefault();
  add([{ url: linkForm.elements.url.value }]);
  linkForm.reset();
};

document.addEventListener('paste', ({ target, clipboardData }) => {
  if (!target.closest?.('input')) addTransferred(clipboardData);
});

document.addEventListener('dragover', (event) => {
  event.preventDefault();
  document.body.classList.add('dragging');
});

document.addEventListener('dragleave', () => document.body.classList.remove('dragging'));

document.addEventListener('drop', (event) => {
  event.preventDefault();
  document.body.classList.remove('dragging');
  addTransferred(event.dataTransfer);
});
