import type { PDFPageProxy } from 'pdfjs-dist';
import { reorder } from '../../layout/bidi.js';
import {
  ASCENT,
  baselineOf,
  type Box,
  boxBetween,
  centreOf,
  heightOf,
  middleOf,
  type Page,
  type Run,
  verticalOverlap,
  widthOf,
} from '../../layout/page.js';
import { median } from '../../layout/statistics.js';
import { ANNOTATION_FONT } from '../source.js';
import { viewportOf } from './page-content.js';

interface Annotation {
  subtype?: string;
  rect: number[];
  /** The corners of each marked line: eight numbers a line. */
  quadPoints?: ArrayLike<number> | null;
  annotationFlags: number;
  contentsObj?: { str: string };
  fieldType?: string;
  fieldValue?: string | string[] | null;
  checkBox?: boolean;
  radioButton?: boolean;
  password?: boolean;
  exportValue?: string;
  buttonValue?: string;
  options?: { exportValue: string; displayValue: string }[];
}

const HIDDEN_FLAGS = 0b100010;
const COMMENTS = new Set(['Text', 'Highlight', 'Underline', 'StrikeOut', 'Squiggly', 'Caret']);

function shownValue(annotation: Annotation): string {
  const { subtype, fieldType, fieldValue, options } = annotation;
  if (subtype === 'FreeText') return annotation.contentsObj?.str ?? '';
  if (annotation.checkBox || annotation.radioButton) {
    const ticked =
      fieldValue && fieldValue !== 'Off' && fieldValue === (annotation.buttonValue ?? annotation.exportValue);
    return ticked ? '☑' : '☐';
  }
  if ((fieldType !== 'Tx' && fieldType !== 'Ch') || annotation.password) return '';
  const displayed = (value: string): string =>
    options?.find((option) => option.exportValue === value)?.displayValue ?? value;
  return [fieldValue ?? []].flat().map(displayed).join(', ');
}

/** The rectangle of each line that a reviewer struck out. */
function struckRectangles({ subtype, rect, quadPoints }: Annotation): number[][] {
  if (subtype !== 'StrikeOut') return [];
  const corners = Array.from(quadPoints ?? []);
  if (corners.length === 0) return [rect];
  return Array.from({ length: corners.length / 8 }, (_, line) => [0, 1, 6, 7].map((at) => corners[8 * line + at] ?? 0));
}

/** A rule through the middle of a line's box, along the line. */
function ruleThrough(box: Box): Box {
  return widthOf(box) > heightOf(box)
    ? { ...box, top: middleOf(box), bottom: middleOf(box) }
    : { ...box, left: centreOf(box), right: centreOf(box) };
}

/** On the baseline of the label beside it, so that the two make one line. */
function runOf(text: string, box: Box, printed: readonly Run[]): Run {
  const distance = (run: Run): number => Math.min(Math.abs(box.left - run.right), Math.abs(run.left - box.right));
  const [label] = printed
    .filter((run) => verticalOverlap(run, box) > run.size / 2)
    .sort((a, b) => distance(a) - distance(b));
  const size = label?.size ?? (median(printed.map((run) => run.size)) || Math.min(10, heightOf(box)));
  const top = label ? baselineOf(label) - size * ASCENT : heightOf(box) > 2 * size ? box.top : middleOf(box) - size / 2;
  const right = box.left + Math.min(widthOf(box), (text.length * size) / 2);
  return {
    text: ` ${reorder(text)} `,
    left: box.left,
    right,
    top,
    bottom: top + size,
    size,
    font: ANNOTATION_FONT,
    bold: false,
    monospace: false,
    angle: 0,
  };
}

/** What people added to a page: form values and typed-on text, as runs where they show, and comments. */
export async function withAnnotations<T extends Page>(page: T, source: PDFPageProxy, hasForm: boolean): Promise<T> {
  // For display, pdf.js reads the whole page to find the text under each link; but a form's fields need not be printable.
  const intent = hasForm ? 'display' : 'print';
  const visible = ((await source.getAnnotations({ intent })) as Annotation[]).filter(
    ({ annotationFlags }) => !(annotationFlags & HIDDEN_FLAGS),
  );
  const viewport = viewportOf(source);
  const boxOf = (rect: number[]): Box =>
    boxBetween(...(viewport.convertToViewportRectangle(rect) as [number, number, number, number]));
  const oneLine = (text = ''): string => text.replace(/\s+/g, ' ').trim();
  const values = visible
    .map((annotation) => ({ text: oneLine(shownValue(annotation)), rect: annotation.rect }))
    .filter(({ text }) => text);
  return {
    ...page,
    runs: [...page.runs, ...values.map(({ text, rect }) => runOf(text, boxOf(rect), page.runs))],
    rules: [...(page.rules ?? []), ...visible.flatMap(struckRectangles).map((rect) => ruleThrough(boxOf(rect)))],
    comments: visible
      .filter(({ subtype }) => COMMENTS.has(subtype ?? ''))
      .map(({ contentsObj }) => oneLine(contentsObj?.str))
      .filter(Boolean),
  };
}
