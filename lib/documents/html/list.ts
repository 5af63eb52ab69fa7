import { formatNumber } from '../office/number-format.js';
import { attribute, childrenNamed, isElement, type Element, type Node } from './dom.js';

const LIST_START = /^(?:- |(?:\d+|[a-z]|[ivx]+)\. )/i;
const NUMBER_FORMATS = new Map<string | undefined, string>([
  ['a', 'lowerLetter'],
  ['A', 'upperLetter'],
  ['i', 'lowerRoman'],
  ['I', 'upperRoman'],
]);

function integer(element: Element, name: string): number | undefined {
  const value = Number.parseInt(attribute(element, name) ?? '', 10);
  return Number.isNaN(value) ? undefined : value;
}

function item(marker: string, blocks: string[]): string {
  const text = blocks.map((block, index) => (index === 0 ? '' : LIST_START.test(block) ? '\n' : '\n\n') + block);
  return marker + text.join('').replace(/\n(?!\n)/g, `\n${' '.repeat(marker.length)}`);
}

/** Writes a list with the numbers a browser shows. */
export function writeList(list: Element, render: (nodes: Node[]) => string[]): string {
  const step = attribute(list, 'reversed') === undefined ? 1 : -1;
  const format = NUMBER_FORMATS.get(attribute(list, 'type')) ?? 'decimal';
  let number = integer(list, 'start') ?? (step > 0 ? 1 : childrenNamed(list, 'li').length);
  const items: { marker: string; nodes: Node[] }[] = [{ marker: '', nodes: [] }];
  for (const node of list.childNodes) {
    if (isElement(node) && node.tagName === 'li') {
      number = integer(node, 'value') ?? number;
      items.push({ marker: list.tagName === 'ol' ? `${formatNumber(number, format)}. ` : '- ', nodes: [] });
      number += step;
    }
    // Editors often put a sublist beside its item instead of inside it.
    items.at(-1)!.nodes.push(node);
  }
  return items
    .map(({ marker, nodes }) => ({ marker, blocks: render(nodes) }))
    .filter(({ blocks }) => blocks.length)
    .map(({ marker, blocks }) => item(marker, blocks))
    .join('\n');
}
