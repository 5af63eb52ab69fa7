import { bulletInFont, inFont } from '../../../model/index.js';
import { iconv } from '../../../text/libraries.js';
import type { ParagraphRole } from '../../office/paragraphs.js';
import { roleOfStyleName } from '../../office/style-names.js';
import { controlIn, groupsIn, isControl, type RtfGroup } from './parse.js';

// prettier-ignore
const CODE_PAGE_BY_CHARSET: Record<number, number> = {
  77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256, 186: 1257,
  204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
};
const CODE_PAGE_BY_WORD = Object.entries({ mac: 10000, pc: 437, pca: 850 });
const ENCODING_NAMES: Record<number, string> = { 10000: 'macintosh', 65001: 'utf8' };

/** The fonts, code pages and paragraph styles that an RTF file declares before its text. */
export class RtfHeader {
  readonly roles = new Map<number | undefined, ParagraphRole>();
  readonly defaultFont: number | undefined;
  private readonly fonts = new Map<number | undefined, { name: string; codePage?: number }>();
  private readonly codePage: number;
  /** The levels of each list, by the number that paragraphs name it with. */
  private readonly lists = new Map<number | undefined, RtfGroup[]>();

  constructor(root: RtfGroup) {
    this.defaultFont = controlIn(root, 'deff')?.value;
    this.codePage =
      controlIn(root, 'ansicpg')?.value ?? CODE_PAGE_BY_WORD.find(([word]) => controlIn(root, word))?.[1] ?? 1252;
    let font: { name: string; codePage?: number } = { name: '' };
    for (const node of groupsIn(root, 'fonttbl').flat(2)) {
      if (typeof node === 'string') font.name += node.replace(';', '').trim();
      else if (isControl(node) && node.word === 'f') this.fonts.set(node.value, (font = { name: '' }));
      else if (isControl(node) && node.word === 'fcharset') font.codePage = CODE_PAGE_BY_CHARSET[node.value ?? 0];
    }
    const lists = groupsIn(groupsIn(root, 'listtable')[0], 'list');
    const byId = new Map(lists.map((list) => [controlIn(list, 'listid')?.value, groupsIn(list, 'listlevel')]));
    for (const override of groupsIn(groupsIn(root, 'listoverridetable')[0], 'listoverride')) {
      this.lists.set(controlIn(override, 'ls')?.value, byId.get(controlIn(override, 'listid')?.value) ?? []);
    }
    for (const style of groupsIn(groupsIn(root, 'stylesheet')[0])) {
      const name = style.filter((node) => typeof node === 'string').join('');
      const id = controlIn(style, 's')?.value;
      if (id) this.roles.set(id, roleOfStyleName(name.replace(/[,;].*/, '').trim()));
    }
  }

  inFont(text: string, fontNumber: number | undefined): string {
    return inFont(text, this.fonts.get(fontNumber)?.name);
  }

  /** LibreOffice names a bullet's font only in the list's definition. */
  inListFont(mark: string, list: number | undefined, level: number): string {
    const font = controlIn(this.lists.get(list)?.[level] ?? [], 'f')?.value;
    return /[\uf020-\uf0ff]/.test(mark) ? bulletInFont(mark, this.fonts.get(font)?.name) : mark;
  }

  decode(bytes: string, fontNumber = this.defaultFont): string {
    const shown = this.inFont(bytes, fontNumber);
    if (shown !== bytes || !/[\x80-\xff]/.test(bytes)) return shown;
    const codePage = this.fonts.get(fontNumber)?.codePage ?? this.codePage;
    const encoding = ENCODING_NAMES[codePage] ?? `cp${codePage}`;
    return iconv().decode(Buffer.from(bytes, 'latin1'), iconv().encodingExists(encoding) ? encoding : 'cp1252');
  }
}
