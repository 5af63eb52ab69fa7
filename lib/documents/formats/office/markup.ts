import { child, childElements, type XmlElement } from '../../containers/xml.js';

/** Content stored twice, for new and old editors, is read once: from the newer form unless that is a bare extension. */
export function chosenAlternative(alternatives: XmlElement): XmlElement | undefined {
  const choice = child(alternatives, 'Choice');
  const isReadable = childElements(choice).some(({ name }) => name !== 'symEx' && name !== 'contentPart');
  return isReadable ? choice : child(alternatives, 'Fallback');
}

/** An on/off value of either Office dialect. */
export function isOn(value: string | undefined): boolean {
  return value === '1' || value === 'true' || value === 'on';
}
