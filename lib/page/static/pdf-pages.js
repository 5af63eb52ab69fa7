// A PDF's pages, drawn in the browser. This file and pdf.js load only once a PDF is shown.
import { endpoint } from './api.js';
import { element } from './dom.js';
import { getDocument, PDFWorker } from './pdfjs.js';
import { createSheet } from './sheet.js';

/** iOS refuses a canvas of more than 16.7 million pixels. */
const MAX_CANVAS_PIXELS = 12_000_000;

const WORKER_URL = endpoint('page/pdfjs-worker.js');
const workerPolicy = globalThis.trustedTypes?.createPolicy('pdf-worker', { createScriptURL: () => WORKER_URL });

function openPdf(data, password) {
  const port = new Worker(workerPolicy?.createScriptURL('') ?? WORKER_URL, { type: 'module' });
  const folder = endpoint('page/');
  const dataUrls = { cMapUrl: folder, standardFontDataUrl: folder, wasmUrl: folder, iccUrl: folder };
  const task = getDocument({ data, password, ...dataUrls, worker: new PDFWorker({ port }), isEvalSupported: false });
  return { loaded: task.promise, close: () => task.destroy().finally(() => port.terminate()) };
}

/** Returns the function that takes the drawing away again. */
function draw(page, sheet) {
  const { width, height } = page.getViewport({ scale: 1 });
  const sharpScale = (sheet.clientWidth * devicePixelRatio) / width;
  const viewport = page.getViewport({ scale: Math.min(sharpScale, Math.sqrt(MAX_CANVAS_PIXELS / (width * height))) });
  const canvas = element('canvas', { width: Math.ceil(viewport.width), height: Math.ceil(viewport.height) });
  const task = page.render({ canvas, viewport });
  task.promise.then(
    () => sheet.prepend(canvas),
    ({ name }) => name === 'RenderingCancelledException' || sheet.classList.add('failed'),
  );
  return () => {
    task.cancel();
    canvas.remove();
    page.cleanup();
  };
}

/** Only pages near the visible part are drawn, so a long PDF takes no more memory than a short one. */
function drawWhileVisible(frame, pages, signal) {
  const erasers = new Map();
  const update = (sheet, isVisible) => {
    erasers.get(sheet)?.();
    erasers.delete(sheet);
    if (isVisible && pages.get(sheet) && sheet.clientWidth > 0) erasers.set(sheet, draw(pages.get(sheet), sheet));
  };
  const visibility = new IntersectionObserver(
    (entries) => entries.forEach(({ target, isIntersecting }) => update(target, isIntersecting)),
    { root: frame, rootMargin: '50%' },
  );
  for (const sheet of pages.keys()) visibility.observe(sheet);
  const size = new ResizeObserver(() => [...erasers.keys()].forEach((sheet) => update(sheet, true)));
  size.observe([...pages.keys()][0]);
  signal.addEventListener('abort', () => [visibility, size].forEach((observer) => observer.disconnect()));
}

/** Fills `frame` with a sheet for each page, and resolves to the sheets. Aborting `signal` frees the PDF. */
export async function showPdfPages(frame, bytes, { password, onPick, signal }) {
  const { loaded, close } = openPdf(bytes, password);
  signal.addEventListener('abort', close);
  const pdf = await loaded;
  // A damaged page keeps its place as an empty sheet, so that the numbers of the others stay true.
  const numbers = Array.from({ length: pdf.numPages }, (_, index) => index + 1);
  const pages = await Promise.all(numbers.map((number) => pdf.getPage(number).catch(() => undefined)));
  signal.throwIfAborted();
  const sheets = pages.map((page, index) => {
    const sheet = createSheet(index + 1, onPick);
    const { width, height } = page?.getViewport({ scale: 1 }) ?? { width: 4, height: 1 };
    sheet.style.aspectRatio = `${width} / ${height}`;
    sheet.classList.toggle('failed', !page);
    sheet.dataset.label = `${index + 1} of ${pages.length}`;
    return sheet;
  });
  frame.replaceChildren(...sheets);
  drawWhileVisible(frame, new Map(sheets.map((sheet, index) => [sheet, pages[index]])), signal);
  return sheets;
}
