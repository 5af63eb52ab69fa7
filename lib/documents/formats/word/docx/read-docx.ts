import { childElements, type XmlElement } from '../../../containers/xml.js';
import type { Span } from '../../../model/index.js';
import type { BlockResult } from '../../../types.js';
import { Margins, WARNINGS } from '../../office/margins.js';
import { linksOf, orWarning, type PartLinks } from '../../office/part.js';
import { Fields } from '../fields.js';
import { bodyElements } from './body-elements.js';
import { blocksOf, readBlocks } from './body.js';
import { importedBlocks } from './imported-content.js';
import { Numbering } from './numbering.js';
import { decodeXml, type WordPackage } from './package.js';
import type { Story } from './story.js';
import { Styles } from './styles.js';

type NoteKind = 'footnote' | 'endnote' | 'comment';

class DocxReading {
  private readonly margins = new Margins();
  /** By reference name and id. A note is read when its first mark is met, so one in deleted text stays out. */
  private readonly notes = new Map<string, Span | (() => Span)>();

  constructor(
    private readonly file: WordPackage,
    private readonly styles: Styles,
    private readonly numberingRoot: XmlElement | undefined,
  ) {}

  async read(): Promise<BlockResult> {
    const { archive, mainPart, mainXml, partOf } = this.file;
    const { warnings } = this.margins;
    const links = await linksOf(archive, mainPart, warnings);
    for (const kind of ['footnote', 'endnote', 'comment'] as const) await this.loadNotes(kind, partOf(`${kind}s`));
    for (const [id, { type, target }] of links.relationships) {
      if (type === 'header' || type === 'footer') await this.readRunningText(type, target);
      if (type !== 'aFChunk') continue;
      links.graphics.set(
        id,
        (await orWarning(warnings, 'An inserted file', () => importedBlocks(archive, target))) ?? [],
      );
    }
    if (!/<\/(\w+:)?document\s*>/.test(mainXml.slice(-1024))) warnings.add(WARNINGS.cutShort);
    return this.margins.around(readBlocks(bodyElements(mainXml), this.story(links)));
  }

  private story(links: PartLinks, isRunningText = false): Story {
    const { styles, margins } = this;
    const numbering = new Numbering(this.numberingRoot, styles);
    const markOf = ({ name, attributes }: XmlElement): Span | undefined => this.mark(`${name} ${attributes.id}`);
    return { styles, numbering, margins, links, fields: new Fields(margins.warnings, isRunningText), markOf, blocksOf };
  }

  private mark(key: string): Span | undefined {
    const note = this.notes.get(key);
    if (typeof note !== 'function') return note;
    this.notes.delete(key);
    const mark = note();
    this.notes.set(key, mark);
    return mark;
  }

  private async open(what: string, part: string): Promise<[XmlElement | undefined, PartLinks]> {
    const { archive } = this.file;
    const { warnings } = this.margins;
    return [await orWarning(warnings, what, () => archive.xml(part)), await linksOf(archive, part, warnings)];
  }

  private async loadNotes(kind: NoteKind, part: string | undefined): Promise<void> {
    if (!part) return;
    const [root, links] = await this.open(`The list of ${kind}s`, part);
    const story = this.story(links);
    for (const note of childElements(root, kind)) {
      this.notes.set(`${kind}Reference ${note.attributes.id}`, () => {
        const { author, date } = note.attributes;
        const blocks = blocksOf(note, { ...story, fields: new Fields(this.margins.warnings) });
        return kind === 'comment' ? this.margins.comment({ author, date, blocks }) : this.margins[kind](blocks);
      });
    }
  }

  private async readRunningText(type: 'header' | 'footer', part: string): Promise<void> {
    const [root, links] = await this.open(`A ${type}`, part);
    this.margins.runningText(type === 'header' ? 'Header' : 'Footer', blocksOf(root, this.story(links, true)));
  }
}

export async function readDocx(file: WordPackage): Promise<BlockResult> {
  const { archive, partOf } = file;
  const [styles, numbering] = await Promise.all([
    archive.bytes(partOf('styles') ?? ''),
    archive.xml(partOf('numbering') ?? ''),
  ]);
  return new DocxReading(file, new Styles(decodeXml(styles)), numbering).read();
}
