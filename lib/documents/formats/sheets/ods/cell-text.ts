import { isOn } from '../../office/markup.js';
import { general } from '../number-format.js';
import { attribute } from '../xml-stream.js';

function durationText(duration: string): string {
  const [, sign, hours, minutes, seconds] = /^(-?)PT(\d+)H(\d+)M(\d+)/.exec(duration) ?? [];
  return hours ? sign + [hours, minutes!, seconds!].map((part) => part.padStart(2, '0')).join(':') : duration;
}

/** Whether the cell holds a number below zero, whatever it shows. */
export function isNegative(attributes: string): boolean {
  return /value=["']-/.test(attributes) && Number(attribute(attributes, 'value')) < 0;
}

/** For a cell saved without the text it shows: its value, or failing that its formula. */
export function storedValueText(attributes: string): string {
  if (!attributes.includes('value') && !attributes.includes('formula')) return '';
  const value = (name: string): string | undefined => attribute(attributes, name);
  const [type, number, date, time] = [value('value-type'), value('value'), value('date-value'), value('time-value')];
  if (type === 'boolean') return isOn(value('boolean-value')) ? 'TRUE' : 'FALSE';
  if (type === 'string') return value('string-value') ?? '';
  if (date) return date.replace(/T00:00:00$/, '').replace('T', ' ');
  if (time) return durationText(time);
  if (number && type === 'percentage') return `${general(Number(number) * 100)}%`;
  if (number) return `${general(Number(number))} ${value('currency') ?? ''}`.trim();
  return (value('formula') ?? '').replace(/^\w+:/, '').replace(/\[\.([^\]:]+)(?:(:)\.([^\]]+))?\]/g, '$1$2$3');
}
