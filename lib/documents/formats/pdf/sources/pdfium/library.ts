import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type Methods } from '@embedpdf/pdfium';
import { lazy } from '../../../../../async/lazy.js';
import type { Matrix } from '../matrix.js';

/** An address in the library's memory, or 0 for none. */
export type Handle = number;

/** The bare C functions. The package's own wrappers convert each argument, which costs more than most calls do. */
type Functions = Record<keyof Methods | 'malloc' | 'free', (...args: number[]) => number>;

/** Room for any one result, be it a matrix, a font's name or a bookmark's title. */
const RESULT_BYTES = 4096;

/** PDFium, the PDF engine of Chrome, compiled to WebAssembly: a fault in it cannot reach the rest of the process. */
export class Pdfium {
  /** Where functions are told to write their results. */
  readonly result: Handle;
  private floats = new Float32Array();
  private integers = new Int32Array();
  private doubles = new Float64Array();
  private readonly constants = new Map<string, Handle>();

  constructor(
    readonly c: Functions,
    private readonly memory: { buffer: ArrayBuffer },
  ) {
    this.result = c.malloc(RESULT_BYTES);
  }

  /** Good until the next call into the library, which may move its memory. */
  bytes(at: Handle, length: number): Buffer {
    return Buffer.from(this.memory.buffer, at, length);
  }

  /** The caller frees it. */
  allocate(length: number): Handle {
    const at = this.c.malloc(length);
    if (!at) throw new RangeError(`PDFium has no room for ${length} bytes`);
    return at;
  }

  /** A C string that stays for good. */
  constant(text: string): Handle {
    let at = this.constants.get(text);
    if (!at) {
      this.constants.set(text, (at = this.allocate(text.length + 1)));
      this.bytes(at, text.length + 1).write(`${text}\0`, 'latin1');
    }
    return at;
  }

  /** The numbers that the last function left in `result`. */
  float(index: number): number {
    return this.floats[index] ?? this.viewAgain().float(index);
  }

  double(index: number): number {
    return this.doubles[index] ?? this.viewAgain().double(index);
  }

  integer(index: number): number {
    return this.integers[index] ?? this.viewAgain().integer(index);
  }

  matrix(): Matrix {
    return [this.float(0), this.float(1), this.float(2), this.float(3), this.float(4), this.float(5)];
  }

  /** Calls a function that writes text and returns its length in bytes. Text too long for `result` reads as none. */
  text(
    write: (handle: Handle, to: Handle, room: number) => number,
    of: Handle,
    encoding: 'utf16le' | 'latin1',
  ): string {
    const length = write(of, this.result, RESULT_BYTES);
    return length > RESULT_BYTES ? '' : this.bytes(this.result, length).toString(encoding).replace(/\0$/, '');
  }

  /** A view is emptied whenever the memory grows. */
  private viewAgain(): this {
    this.floats = new Float32Array(this.memory.buffer, this.result, RESULT_BYTES / 4);
    this.integers = new Int32Array(this.memory.buffer, this.result, RESULT_BYTES / 4);
    this.doubles = new Float64Array(this.memory.buffer, this.result, RESULT_BYTES / 8);
    return this;
  }
}

/** Reset it after a fault: what the library's memory then holds is unknown. */
export const loadPdfium = lazy(async () => {
  const wasmBinary = await readFile(createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm'));
  const { pdfium } = await init({ wasmBinary });
  const exported = pdfium.wasmExports as unknown as Functions & { memory: { buffer: ArrayBuffer } };
  exported.PDFiumExt_Init();
  return new Pdfium({ ...exported }, exported.memory);
});
