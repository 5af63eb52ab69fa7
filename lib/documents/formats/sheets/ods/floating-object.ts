import { attribute, type XmlHandler } from '../xml-stream.js';
import { Paragraphs } from './paragraphs.js';

export const FLOATING_ELEMENTS = new Set([
  'annotation',
  'frame',
  'custom-shape',
  'rect',
  'ellipse',
  'circle',
  'caption',
  'line',
  'connector',
  'polygon',
  'path',
  'control',
]);
const DETAILS = new Set(['creator', 'date', 'title', 'desc']);

/** A note, shape, picture or chart: stored inside a cell, but no part of the cell's text. */
export class FloatingObject implements XmlHandler {
  readonly paragraphs = new Paragraphs();
  /** A note's `creator` and `date`, or a picture's `title` and `desc`. */
  readonly details: Record<string, string> = {};
  /** The folder of an embedded document. */
  embedded: string | undefined;
  /** The address of a picture. */
  image: string | undefined;
  private depth = 1;
  private detail: string | undefined;

  constructor(
    readonly kind: string,
    readonly attributes: string,
  ) {}

  get isClosed(): boolean {
    return this.depth === 0;
  }

  open(name: string, attributes: string): void {
    this.depth++;
    if (name === 'object' || name === 'object-ole') this.embedded = attribute(attributes, 'href') ?? '';
    else if (name === 'image') this.image ??= attribute(attributes, 'href') ?? '';
    else if (DETAILS.has(name) && this.depth === 2) this.detail = name;
    else this.paragraphs.open(name, attributes);
  }

  text(text: string): void {
    if (this.detail) this.details[this.detail] = (this.details[this.detail] ?? '') + text;
    else this.paragraphs.text(text);
  }

  close(name: string): void {
    this.depth--;
    this.detail = undefined;
    this.paragraphs.close(name);
  }
}
