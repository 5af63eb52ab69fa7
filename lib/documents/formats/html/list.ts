import { item, spansOf, type Block, type Inline, type ItemForm } from '../../model/index.js';
import { formatNumber } from '../office/number-format.js';
import { attribute, childrenNamed, isElement, type Element, type Node } from './dom.js';
import type { Flow } from './flow.js';
import { isItemChecked } from './forms.js';
import { scopeWithin, type Scope } from './scope.js';

const NUMBER_FORMATS = new Map<string | undefined, string>([
  ['a', 'lowerLetter'],
  ['A', 'upperLetter'],
  ['i', 'lowerRoman'],
  ['I', 'upperRoman'],
]);
const LEADING_BOX = /^(?:\[([ x])\]|([☐☑☒]))\s*/;

function integer(element: Element, name: string): number | undefined {
  const value = Number.parseInt(attribute(element, name) ?? '', 10);
  return Number.isNaN(value) ? undefined : value;
}

function toItem(blocks: Block[], { label, checked }: ItemForm): Block[] {
  const [first, ...rest] = blocks;
  if (first?.type !== 'paragraph') return item('', { label, checked, blocks });
  const [lead, ...spans] = spansOf(first.content);
  const [box, tick, bullet] = (!lead!.kind && !lead!.code && LEADING_BOX.exec(lead!.text)) || [];
  if (!box) return item(first.content, { label, checked, blocks: rest });
  const content: Inline = [{ ...lead!, text: lead!.text.slice(box.length) }, ...spans];
  const boxed = item(content, { label, bullet, checked: tick ? tick === 'x' : undefined, blocks: rest });
  // A box that stands before nothing is still an answer.
  return boxed.length > 0 ? boxed : item(first.content, { label, blocks: rest });
}

/** A list with the numbers and ticks that a browser shows. */
export function listBlocks(list: Element, flow: Flow, scope: Scope): Block[] {
  const step = attribute(list, 'reversed') === undefined ? 1 : -1;
  const format = NUMBER_FORMATS.get(attribute(list, 'type')) ?? 'decimal';
  let number = integer(list, 'start') ?? (step > 0 ? 1 : childrenNamed(list, 'li').length);
  const entries: { form?: ItemForm; nodes: Node[] }[] = [{ nodes: [] }];
  for (const node of list.childNodes) {
    if (isElement(node) && (node.tagName === 'li' || attribute(node, 'role') === 'listitem')) {
      number = integer(node, 'value') ?? number;
      const label = list.tagName === 'ol' ? `${formatNumber(number, format)}.` : '';
      entries.push({ form: { label, checked: isItemChecked(node, list) }, nodes: [] });
      number += step;
    }
    // Editors often put a sublist beside its item instead of inside it.
    entries.at(-1)!.nodes.push(node);
  }
  const inner = scopeWithin(scope.within ?? 'item', scope);
  return entries.flatMap(({ form, nodes }) => {
    const blocks = scope.reading.blocksOf(nodes, flow, inner);
    return form ? toItem(blocks, form) : blocks;
  });
}
