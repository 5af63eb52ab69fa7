import type { XmlElement } from '../../../containers/xml.js';
import { controlIn, destinationOf, groupsIn, isControl, type RtfGroup } from './parse.js';

const element = (name: string, children: XmlElement['children'], attributes = {}): XmlElement => ({
  name,
  prefix: 'm',
  attributes,
  children,
});

/** RTF writes Office Math with one group for each element, named as the element is with an `m` in front. */
export function mathElements(
  parent: RtfGroup,
  textOf: (group: RtfGroup) => string,
  inProperties = false,
): XmlElement[] {
  return groupsIn(parent).flatMap((group) => {
    const word = destinationOf(group);
    if (word === 'mmathPict') return [];
    const content = group.filter((node) => !isControl(node) || node.word !== '*');
    if (controlIn(group, 'mr')) return element('r', [element('t', [textOf(content)])]);
    if (!word.startsWith('m')) return mathElements(group, textOf, inProperties);
    if (inProperties) return element(word.slice(1), [], { val: textOf(content).trim() });
    return element(word.slice(1), mathElements(group, textOf, word.endsWith('Pr')));
  });
}
