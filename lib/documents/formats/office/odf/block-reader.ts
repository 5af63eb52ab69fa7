import { childElements, type XmlElement } from '../../../containers/xml.js';
import {
  formulaSpan,
  gridTable,
  isBlank,
  spanCount,
  type Block,
  type GridCell,
  type Span,
} from '../../../model/index.js';
import { WARNINGS } from '../margins.js';
import { paragraphBlocks, type ParagraphRole } from '../paragraphs.js';
import { InlineReader, SHAPES } from './inline-reader.js';
import { ListCounter } from './list-counter.js';
import type { OdfPackage } from './package.js';

interface OpenList {
  level: number;
  styleName: string | undefined;
  counter: ListCounter;
}

/** `tracked-changes` holds what was deleted; the others hold no text of the page. */
const SKIPPED = new Set(['tracked-changes', 'forms', 'notes', 'object', 'enhanced-geometry']);
const DEEPEST_LEVEL = 10;

/** OpenDocument does not tell inline from display formulas, except that the latter have a paragraph to themselves. */
function withLoneFormulaDisplayed(spans: Span[]): Span[] {
  const [only, ...others] = spans.filter((span) => !isBlank([span]));
  return only?.kind === 'formula' && others.length === 0 ? [formulaSpan(only.text, true)] : spans;
}

function rowsOf(parent: XmlElement): XmlElement[] {
  return childElements(parent).flatMap((element) => (element.name === 'table-row' ? [element] : rowsOf(element)));
}

/** Reads the paragraphs, lists and tables of an OpenDocument text or slide. */
export class BlockReader {
  private readonly outline = new ListCounter();
  /** By list id, and by style for the latest list in that style: the two ways to continue a list. */
  private readonly counters = new Map<string, ListCounter>();

  constructor(
    private readonly file: OdfPackage,
    private readonly isRunningText = false,
  ) {}

  readonly blocksOf = (container: XmlElement | undefined): Block[] =>
    childElements(container).flatMap((element) => this.read(element));

  read(element: XmlElement): Block[] {
    const { name, attributes } = element;
    if (name === 'p' || name === 'h') return this.paragraph(element, this.outlineNumber(element));
    if (name === 'list') return this.list(element);
    if (name === 'table') return this.table(element);
    if (SHAPES.has(name)) {
      const inline = this.inline();
      inline.readShape(element);
      return [...paragraphBlocks(inline.spans), ...inline.anchored];
    }
    if (name === 'section' && attributes.display === 'none') this.file.margins.warnings.add(WARNINGS.hiddenText);
    else if (!SKIPPED.has(name)) return this.blocksOf(element);
    return [];
  }

  private inline(): InlineReader {
    return new InlineReader(this.file, this.blocksOf, this.isRunningText);
  }

  private headingLevel({ name, attributes }: XmlElement): number | undefined {
    return name === 'h' ? Math.min(spanCount(attributes['outline-level']), DEEPEST_LEVEL) : undefined;
  }

  private outlineNumber(element: XmlElement): ParagraphRole['list'] {
    const { styles } = this.file;
    const { attributes } = element;
    const [level, outlineStyle] = [this.headingLevel(element), styles.definition('outline-style')];
    const isUnnumbered =
      attributes['is-list-header'] === 'true' || styles.resolve('paragraph', attributes['style-name']).listStyle === '';
    if (!level || isUnnumbered) return undefined;
    return this.outline.next(outlineStyle, level - 1, attributes['start-value']);
  }

  private paragraph(element: XmlElement, list: ParagraphRole['list']): Block[] {
    const { role, text } = this.file.styles.resolve('paragraph', element.attributes['style-name']);
    const heading = this.headingLevel(element) ?? role.heading;
    const inline = this.inline();
    inline.read(element, heading ? { ...text, bold: false, italic: false } : text);
    return [...paragraphBlocks(withLoneFormulaDisplayed(inline.spans), { ...role, heading, list }), ...inline.anchored];
  }

  private counterOf({ attributes }: XmlElement): ListCounter {
    const byStyle = `style ${attributes['style-name']}`;
    const continued = attributes['continue-list'] ?? (attributes['continue-numbering'] === 'true' ? byStyle : '');
    const counter = this.counters.get(continued) ?? new ListCounter();
    this.counters.set(byStyle, counter).set(attributes.id ?? byStyle, counter);
    return counter;
  }

  private list(element: XmlElement, outer?: OpenList): Block[] {
    const { styles } = this.file;
    const open: OpenList = {
      level: outer ? outer.level + 1 : 0,
      styleName: element.attributes['style-name'] ?? outer?.styleName,
      counter: outer?.counter ?? this.counterOf(element),
    };
    return childElements(element).flatMap((item) =>
      childElements(item).flatMap((part, index) => {
        if (part.name === 'list') return this.list(part, open);
        if (part.name !== 'p' && part.name !== 'h') return this.read(part);
        const isFirst = index === 0 || childElements(item)[index - 1]!.name.match(/^(number|soft-page-break)$/);
        if (item.name !== 'list-item' || !isFirst) return this.paragraph(part, undefined);
        const styleName = open.styleName ?? styles.resolve('paragraph', part.attributes['style-name']).listStyle;
        const style = styles.definition('list-style', item.attributes['style-override'] ?? styleName);
        if (!style && part.name === 'h') return this.read(part);
        return this.paragraph(part, open.counter.next(style, open.level, item.attributes['start-value']));
      }),
    );
  }

  private table(table: XmlElement): Block[] {
    const grid = rowsOf(table).map((row) => {
      const cells: GridCell[] = [];
      let spannedTo = 0;
      for (const cell of childElements(row).filter(({ name }) => name.endsWith('table-cell'))) {
        const isCovered = cell.name === 'covered-table-cell';
        if (!isCovered) spannedTo = cells.length + spanCount(cell.attributes['number-columns-spanned']);
        const blocks = isCovered ? undefined : this.blocksOf(cell);
        for (let left = spanCount(cell.attributes['number-columns-repeated']); left > 0; left--) {
          cells.push(blocks ?? (cells.length < spannedTo ? 'left' : 'above'));
        }
      }
      return cells;
    });
    return gridTable(grid);
  }
}
