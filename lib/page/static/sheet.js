// A sheet is one page of the original, as a PDF's page or a picture. Boxes are fractions of it, from the top left.
import { element } from './dom.js';

const percent = (fraction) => `${fraction * 100}%`;

/** `onPick` gets the point that was clicked, as `{ page, x, y }`. */
export function createSheet(page, onPick) {
  const sheet = element('div', { className: 'sheet', role: 'img', ariaLabel: `Page ${page}` });
  sheet.onclick = ({ clientX, clientY }) => {
    const { left, top, width, height } = sheet.getBoundingClientRect();
    onPick({ page, x: (clientX - left) / width, y: (clientY - top) / height });
  };
  return sheet;
}

function markFor({ left, top, right, bottom }) {
  const mark = element('div', { className: 'mark' });
  mark.style.inset = [top, 1 - right, 1 - bottom, left].map(percent).join(' ');
  return mark;
}

/** Unlike `scrollIntoView`, this moves only the frame, so the text that the user is reading stays where it is. */
export function scrollWithin(frame, node) {
  const [outer, inner] = [frame.getBoundingClientRect(), node.getBoundingClientRect()];
  const shift = (start, end, size) =>
    inner[start] >= outer[start] && inner[end] <= outer[end]
      ? 0
      : inner[start] - outer[start] - Math.max(8, (outer[size] - inner[size]) / 2);
  frame.scrollBy(shift('left', 'right', 'width'), shift('top', 'bottom', 'height'));
}

/** Marks the boxes of a place, or its whole pages when it has none, and brings the first into view. */
export function markPlace(frame, sheets, { boxes = [], pages: [first, last] = [] }) {
  for (const mark of frame.querySelectorAll('.mark')) mark.remove();
  const wholePages = () =>
    sheets.slice(first - 1, last).map((_, index) => ({ page: first + index, left: 0, top: 0, right: 1, bottom: 1 }));
  const marks = (boxes.length > 0 || !first ? boxes : wholePages())
    .filter(({ page }) => sheets[page - 1])
    .map((box) => {
      const mark = sheets[box.page - 1].appendChild(markFor(box));
      mark.classList.toggle('whole', boxes.length === 0);
      return mark;
    });
  if (marks.length > 0) scrollWithin(frame, marks[0]);
}
