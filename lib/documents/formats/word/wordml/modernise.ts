// The XML of Word 2003 is the forerunner of .docx. Renaming what differs lets one reader serve both.
import { child, type XmlElement, type XmlNode } from '../../../containers/xml.js';
import { NUMBER_FORMATS } from '../doc/lists.js';

const NAMES = new Map(
  Object.entries({
    vmerge: 'vMerge',
    hmerge: 'hMerge',
    listPr: 'numPr',
    ilfo: 'numId',
    lists: 'numbering',
    listDef: 'abstractNum',
    list: 'num',
    ilst: 'abstractNumId',
  }),
);
const ATTRIBUTES = Object.entries({
  'drop-cap': 'dropCap',
  'h-ansi': 'hAnsi',
  listDefId: 'abstractNumId',
  ilfo: 'numId',
});
const ANNOTATIONS: Record<string, string | undefined> = {
  'Word.Deletion': 'del',
  'Word.Insertion': 'ins',
  'Word.Comment': 'comment',
};
/** Data that is no text of the page. What has the prefix `wx` repeats for other programs what Word works out. */
const DROPPED = /^(?:binData|fldData|delText|delInstrText)$/;

/** What .docx keeps in parts of its own, and this format in place. */
export interface Gathered {
  /** Addresses of links and pictures. Each is its own id. */
  addresses: Set<string>;
  pictures: Map<string, XmlElement>;
  notes: XmlElement[];
  runningTexts: XmlElement[];
}

function element(name: string, attributes: Record<string, string>, children: XmlNode[] = []): XmlElement {
  return { name, prefix: 'w', attributes, children };
}

function moderniseOne(node: XmlElement, gathered: Gathered): XmlElement | undefined {
  const { name, attributes } = node;
  if (name === 'binData') gathered.pictures.set(attributes.name ?? '', node);
  if (DROPPED.test(name) || (node.prefix === 'wx' && name !== 'sect' && !/sub-section|Group$/.test(name)))
    return undefined;
  modernise(node, gathered);
  for (const [old, modern] of ATTRIBUTES) if (attributes[old]) attributes[modern] = attributes[old];
  node.name = (name === 'annotation' ? ANNOTATIONS[attributes.type ?? ''] : NAMES.get(name)) ?? name;
  const address = name === 'hlink' ? attributes.dest : name === 'imagedata' ? attributes.src : undefined;
  if (address) gathered.addresses.add((attributes.id = address));
  switch (node.name) {
    case 'hlink':
      return element('hyperlink', { ...attributes, anchor: attributes.bookmark ?? '' }, node.children);
    case 'nfc':
      return element('numFmt', { val: NUMBER_FORMATS[Number(attributes.val)] ?? 'decimal' });
    case 'lvl':
      // A level that names no format is decimal, and LibreOffice names none for a bullet either.
      if (!child(node, 'numFmt') && !child(node, 'lvlText')?.attributes.val?.includes('%'))
        node.children.push(element('numFmt', { val: 'bullet' }));
      return node;
    case 'footnote':
    case 'endnote':
    case 'comment':
      return element(`${node.name}Reference`, { id: String(gathered.notes.push(node) - 1) });
    case 'hdr':
    case 'ftr':
      return void gathered.runningTexts.push(node);
    default:
      return node;
  }
}

/** Changes the tree below `parent` in place. */
export function modernise(parent: XmlElement, gathered: Gathered): void {
  parent.children = parent.children.flatMap<XmlNode>((node) =>
    typeof node === 'string' ? node : (moderniseOne(node, gathered) ?? []),
  );
}
