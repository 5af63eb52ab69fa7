import { groupBy } from '../../layout/statistics.js';
import type { Handle, Pdfium } from './library.js';
import { fillOf, FORM, type OpenPage, type PageObject, TEXT } from './objects.js';
import { leavesNoInk } from '../ocr-layer.js';
import { unseenAmong } from './probe.js';

/** Each layer costs two drawings, and a plan can have hundreds. The rest count as switched on. */
const MOST_PROBES = 40;
/** Most layers are on, and their first few objects show it. */
const SAMPLE = 4;
const LONGEST_NAME = 512;

/** A form can belong to a layer too. Only its dictionary says so, and that is never compressed. */
function hasLayeredForms(file: Buffer): boolean {
  for (let at = file.indexOf('/OC'); at >= 0; at = file.indexOf('/OC', at + 1))
    if (/^\/OC\s*(?:\d+\s+\d+\s+R|<<)/.test(file.toString('latin1', at, at + 24))) return true;
  return false;
}

function nameOf(pdfium: Pdfium, mark: Handle): string {
  const { c, result } = pdfium;
  const isNamed = c.FPDFPageObjMark_GetParamStringValue(
    mark,
    pdfium.constant('Name'),
    result + 4,
    LONGEST_NAME,
    result,
  );
  return isNamed ? pdfium.bytes(result + 4, Math.min(pdfium.integer(0), LONGEST_NAME)).toString('utf16le') : '';
}

/** Finds the layers that are switched off. PDFium does not tell, but it leaves them out when it draws. */
export class Layers {
  private readonly switchedOn = new Set<string | Handle>();
  private readonly includeForms: boolean;

  constructor(file: Buffer) {
    this.includeForms = hasLayeredForms(file);
  }

  switchedOff(page: OpenPage, objects: readonly PageObject[]): Set<PageObject> {
    const { pdfium } = page;
    const hidden = new Set<PageObject>();
    const showsInk = ({ handle, type }: PageObject): boolean =>
      type !== FORM &&
      (type !== TEXT || !leavesNoInk(pdfium.c.FPDFTextObj_GetTextRenderMode(handle), fillOf(pdfium, handle).opacity));
    for (const [layer, members] of [...this.membersOf(pdfium, objects)].slice(0, MOST_PROBES)) {
      const inked = members.filter(showsInk);
      const isUnseen = (some: PageObject[]): boolean => unseenAmong(page, some).length === some.length;
      if (inked.length === 0) continue;
      if (isUnseen(inked.slice(0, SAMPLE)) && (inked.length <= SAMPLE || isUnseen(inked))) {
        for (const member of members) hidden.add(member);
      } else if (typeof layer === 'string') this.switchedOn.add(layer);
    }
    return hidden;
  }

  /** By the name of the layer, or by a handle where it has none. Layers known to be on are left out. */
  private membersOf(pdfium: Pdfium, objects: readonly PageObject[]): Map<string | Handle, PageObject[]> {
    const { c, result } = pdfium;
    const layerByMark = new Map<Handle, string | Handle | undefined>();
    const layerOf = (mark: Handle): string | Handle | undefined => {
      if (!layerByMark.has(mark)) {
        c.FPDFPageObjMark_GetName(mark, result + 4, LONGEST_NAME, result);
        const isLayer = pdfium.integer(0) === 6 && pdfium.bytes(result + 4, 4).toString('utf16le') === 'OC';
        layerByMark.set(mark, isLayer ? nameOf(pdfium, mark) || mark : undefined);
      }
      return layerByMark.get(mark);
    };
    const memberships: { layer: string | Handle; object: PageObject }[] = [];
    for (const object of objects) {
      for (let holder: PageObject | undefined = object; holder; holder = holder.form) {
        if (this.includeForms && holder.type === FORM && object.type === TEXT)
          memberships.push({ layer: holder.handle, object });
        for (let index = c.FPDFPageObj_CountMarks(holder.handle) - 1; index >= 0; index--) {
          const layer = layerOf(c.FPDFPageObj_GetMark(holder.handle, index));
          if (layer !== undefined && !this.switchedOn.has(layer)) memberships.push({ layer, object });
        }
      }
    }
    const byLayer = [...groupBy(memberships, ({ layer }) => layer)];
    return new Map(byLayer.map(([layer, own]) => [layer, own.map(({ object }) => object)]));
  }
}
