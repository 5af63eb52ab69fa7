const dialog = document.getElementById('key');
const form = dialog.querySelector('form');

let key = takeKeyFromAddress();
let asking;

/** Azure hands out addresses that end in `?code=<key>`. The key must not stay where a bookmark would take it along. */
function takeKeyFromAddress() {
  const address = new URL(location.href);
  const code = address.searchParams.get('code');
  if (code === null) return undefined;
  address.searchParams.delete('code');
  history.replaceState(null, '', address);
  return /^[ -~]+$/.test(code) ? code : undefined;
}

export const currentKey = () => key;

/** Resolves to whether there is a new key to try. Calls that were refused together share one question. */
export function replaceKey(refused) {
  if (key !== refused) return Promise.resolve(true);
  return (asking ??= new Promise((resolve) => {
    dialog.querySelector('.refused').hidden = refused === undefined;
    dialog.returnValue = '';
    dialog.onclose = () => {
      const isGiven = dialog.returnValue === 'use';
      if (isGiven) key = form.elements.key.value.trim();
      form.reset();
      asking = undefined;
      resolve(isGiven);
    };
    dialog.showModal();
  }));
}
