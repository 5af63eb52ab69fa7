// What can be done with a card's file, apart from reading it.

function note(parts, text, { value, isFailure = false } = {}) {
  parts.noteText.textContent = text;
  parts.note.classList.toggle('failure', isFailure);
  Object.assign(parts.noteValue, { value: value ?? '', hidden: value === undefined });
  parts.note.scrollIntoView({ block: 'nearest' });
}

/** There is no clipboard over plain HTTP, and Safari withholds it once a request has been waited for. */
export async function copy(parts, value, done) {
  try {
    await navigator.clipboard.writeText(value);
    note(parts, done);
  } catch {
    note(parts, 'Copy it from here:', { value });
    parts.noteValue.focus();
    parts.noteValue.select();
  }
}

/** `stopWork` resolves once nothing more is being stored for the file. */
export function wireFileActions(parts, stored, { stopWork, onRemoved }) {
  // One at a time, so that the last flick of the switch is the one that holds.
  let last = Promise.resolve();
  const inOrder = (action) => () => {
    last = last.then(action).catch((error) => note(parts, error.message, { isFailure: true }));
  };

  parts.copyCurl.onclick = () => copy(parts, parts.curl.textContent, 'Command copied.');

  parts.copyLink.onclick = inOrder(async () => {
    const { shortLivedUrl, expiresInMinutes, converted } = await stored.check();
    const link = converted ? 'Link to the converted file' : 'Link';
    await copy(parts, shortLivedUrl, `${link} copied. It works for ${expiresInMinutes} minutes.`);
  });

  parts.permanent.onchange = inOrder(async () => {
    const { checked } = parts.permanent;
    await stored.setRetention(checked ? 'permanent' : 'temporary').catch((error) => {
      parts.permanent.checked = stored.record.permanent;
      throw error;
    });
    note(parts, checked ? `Kept until it is deleted. Its hash is ${stored.id}.` : 'Kept for 30 days from now.');
  });

  parts.remove.onclick = inOrder(async () => {
    await stopWork();
    await stored.remove();
    onRemoved();
    const { root } = parts;
    (root.nextElementSibling ?? root.previousElementSibling ?? document.getElementById('choose')).focus();
    root.remove();
  });
}
