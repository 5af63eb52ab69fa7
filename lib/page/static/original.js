// The file itself, beside its text. Each kind resolves to the function that shows a place of the result in it.
import { element } from './dom.js';
import { createSheet, markPlace } from './sheet.js';

/** A file from the user's own disk is shown from there, and a fetched one from its stored copy. */
function addressOf({ source, record }, signal) {
  if (!source.file) return record.url;
  // The service's type was taken from the bytes, and the browser's only from the name.
  const address = URL.createObjectURL(source.file.slice(0, undefined, record.mimeType));
  signal.addEventListener('abort', () => URL.revokeObjectURL(address));
  return address;
}

async function showPdf(frame, stored, { onPick, signal }) {
  const [{ showPdfPages }, bytes] = await Promise.all([import('./pdf-pages.js'), stored.bytes(signal)]);
  const sheets = await showPdfPages(frame, bytes, { password: stored.password, onPick, signal });
  return (place) => markPlace(frame, sheets, place);
}

async function showPicture(frame, stored, { onPick, signal }) {
  const picture = element('img', { src: addressOf(stored, signal), alt: '' });
  await picture.decode();
  const sheet = createSheet(1, onPick);
  sheet.append(picture);
  frame.replaceChildren(sheet);
  return (place) => markPlace(frame, [sheet], place);
}

async function showRecording(frame, stored, { onPick, signal }) {
  const player = element(stored.record.mimeType.startsWith('video/') ? 'video' : 'audio', {
    src: addressOf(stored, signal),
    controls: true,
    preload: 'metadata',
    ariaLabel: 'Player',
    ontimeupdate: () => player.paused || onPick({ time: player.currentTime }),
  });
  signal.addEventListener('abort', () => player.pause());
  frame.replaceChildren(player);
  await new Promise((resolve, reject) => Object.assign(player, { onloadedmetadata: resolve, onerror: reject }));
  return ({ start }) => start === undefined || (player.currentTime = start);
}

const KINDS = { pdf: showPdf, picture: showPicture, recording: showRecording };

function noteFor(error, { record }) {
  const note = (...content) => element('p', { className: 'hint' }, ...content);
  if (error?.name === 'PasswordException') return note('The pages show once the password is given.');
  const link = element('a', { href: record.url, target: '_blank', rel: 'noopener noreferrer' }, 'Open the file');
  return note('This browser cannot show the original here. ', link);
}

/** `onPick` gets `{ page, x, y }` for a click on a page, and `{ time }` as a recording plays. */
export function showOriginal(frame, stored, onPick) {
  const closing = new AbortController();
  const { signal } = closing;
  const shown = KINDS[stored.kind](frame, stored, { onPick, signal }).catch((error) => {
    if (!signal.aborted) frame.replaceChildren(noteFor(error, stored));
  });
  return { show: async (place) => void (await shown)?.(place), close: () => closing.abort() };
}
